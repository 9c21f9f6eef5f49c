/* Runs the bundled Python inside this process, so that Windows shows our name and icon for it. */

#include <windows.h>
#include <stdio.h>
#include <wchar.h>

#include "built.h"

#define LONGEST_PATH 32768

typedef int (*PythonMain)(int, wchar_t **);

void show_splash(void);

static wchar_t runtime[LONGEST_PATH], library[LONGEST_PATH], script[LONGEST_PATH];

static PythonMain load_python(void)
{
    DWORD length = GetModuleFileNameW(NULL, runtime, LONGEST_PATH);
    if (!length || length > LONGEST_PATH - 100)
        return NULL;
    wcscpy(wcsrchr(runtime, L'\\') + 1, RUNTIME);
    wcscat(wcscpy(library, runtime), L"\\" PYTHON_DLL);
    wcscat(wcscpy(script, runtime), L"\\start.py");
    /* Unlike PATH, this is not handed on to Excel when we open a workbook. */
    AddDllDirectory(runtime);
    HMODULE python = LoadLibraryExW(library, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    return python ? (PythonMain)(void *)GetProcAddress(python, "Py_Main") : NULL;
}

static void complain(BOOL in_a_box)
{
    HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    const wchar_t *text = INCOMPLETE L"\n";
    static char bytes[4096];
    DWORD written;
    if (in_a_box) {
        MessageBoxW(NULL, INCOMPLETE, L"SAE Workbench", MB_ICONERROR);
    } else if (!WriteConsoleW(errors, text, wcslen(text), &written, NULL)) {
        int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes, sizeof bytes, NULL, NULL);
        WriteFile(errors, bytes, size ? size - 1 : 0, &written, NULL);
    }
}

int wmain(int count, wchar_t **words)
{
    BOOL by_hand = FALSE;
#ifdef WINDOWED
    by_hand = TRUE;
    for (int place = 1; place < count; place++)
        by_hand &= words[place][0] != L'-';
    if (by_hand)
        show_splash();
#endif
    PythonMain python_main = load_python();
    wchar_t **arguments = calloc(count + 4, sizeof *arguments);
    if (!python_main || !arguments) {
        complain(by_hand);
        return 1;
    }
    arguments[0] = words[0];
    arguments[1] = L"-B"; /* All is compiled, and the folder may be on a read-only drive. */
    arguments[2] = script;
    arguments[3] = by_hand ? L"by-hand" : MODE;
    memcpy(arguments + 4, words + 1, (count - 1) * sizeof *arguments);
    return python_main(count + 3, arguments);
}
