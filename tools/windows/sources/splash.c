/* The icon and the name, from the double click until the process shows any other window. */

#include <windows.h>

static int dots_per_inch;

static int scaled(int length)
{
    return MulDiv(length, dots_per_inch, 96);
}

static void paint(HWND splash)
{
    PAINTSTRUCT painting;
    RECT area;
    HDC canvas = BeginPaint(splash, &painting);
    int side = scaled(64);
    HICON icon = LoadImageW(GetModuleHandleW(NULL), MAKEINTRESOURCEW(1), IMAGE_ICON, side, side, 0);
    HFONT font = CreateFontW(-scaled(26), 0, 0, 0, FW_SEMIBOLD, 0, 0, 0, DEFAULT_CHARSET, 0, 0,
                             CLEARTYPE_QUALITY, FF_SWISS, L"Segoe UI");
    HGDIOBJ usual = SelectObject(canvas, font);
    GetClientRect(splash, &area);
    DrawIconEx(canvas, scaled(28), (area.bottom - side) / 2, icon, side, side, 0, NULL, DI_NORMAL);
    area.left = scaled(28) + side;
    SetBkMode(canvas, TRANSPARENT);
    SetTextColor(canvas, GetSysColor(COLOR_WINDOWTEXT));
    DrawTextW(canvas, L"SAE Workbench", -1, &area, DT_CENTER | DT_VCENTER | DT_SINGLELINE);
    DeleteObject(SelectObject(canvas, usual));
    DestroyIcon(icon);
    EndPaint(splash, &painting);
}

static BOOL CALLBACK give_way(HWND window, LPARAM splash)
{
    DWORD owner;
    GetWindowThreadProcessId(window, &owner);
    if (owner != GetCurrentProcessId() || window == (HWND)splash || !IsWindowVisible(window))
        return TRUE;
    DestroyWindow((HWND)splash);
    return FALSE;
}

static LRESULT CALLBACK respond(HWND splash, UINT message, WPARAM first, LPARAM second)
{
    switch (message) {
    case WM_PAINT:
        paint(splash);
        return 0;
    case WM_TIMER:
        EnumWindows(give_way, (LPARAM)splash);
        return 0;
    case WM_DESTROY:
        PostQuitMessage(0);
        return 0;
    }
    return DefWindowProcW(splash, message, first, second);
}

static DWORD WINAPI run(void *unused)
{
    WNDCLASSW kind = {
        .lpfnWndProc = respond,
        .hInstance = GetModuleHandleW(NULL),
        .hCursor = LoadCursorW(NULL, IDC_APPSTARTING),
        .hbrBackground = (HBRUSH)(COLOR_WINDOW + 1),
        .lpszClassName = L"SAE Workbench splash",
    };
    HDC screen = GetDC(NULL);
    dots_per_inch = GetDeviceCaps(screen, LOGPIXELSY);
    ReleaseDC(NULL, screen);
    RegisterClassW(&kind);
    int width = scaled(360), height = scaled(130);
    HWND splash = CreateWindowExW(
        WS_EX_TOOLWINDOW, kind.lpszClassName, L"SAE Workbench\u2026", WS_POPUP | WS_BORDER,
        (GetSystemMetrics(SM_CXSCREEN) - width) / 2, (GetSystemMetrics(SM_CYSCREEN) - height) / 2,
        width, height, NULL, NULL, kind.hInstance, NULL);
    /* Not ShowWindow, whose first call would use up the shortcut's "Run: Maximised". */
    SetWindowPos(splash, HWND_TOP, 0, 0, 0, 0, SWP_SHOWWINDOW | SWP_NOMOVE | SWP_NOSIZE);
    SetTimer(splash, 1, 50, NULL);
    for (MSG message; splash && GetMessageW(&message, NULL, 0, 0) > 0;)
        DispatchMessageW(&message);
    return 0;
}

/* It has its own thread, since the first is busy loading Python and Qt. */
void show_splash(void)
{
    CloseHandle(CreateThread(NULL, 0, run, NULL, 0, NULL));
}
