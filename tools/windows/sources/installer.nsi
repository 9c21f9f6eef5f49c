; The installer for one user. packing.py gives the capitalised names, and writes built.nsh.

Target amd64-unicode
SetCompressor /SOLID ${COMPRESSOR}
!if ${COMPRESSOR} == lzma
  SetCompressorDictSize 32
!endif
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off
ShowInstDetails nevershow
ShowUninstDetails nevershow

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define PRODUCT "SAE Workbench"
!define PROGRAM "$INSTDIR\${PRODUCT}.exe"
!define UNINSTALLER "$INSTDIR\Uninstall ${PRODUCT}.exe"
!define SHORTCUT "$SMPROGRAMS\${PRODUCT}.lnk"
!define CLASSES "Software\Classes"
!define STUDY "SAEWorkbench.Study"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\SAEWorkbench"

Name "${PRODUCT}"
BrandingText "${PRODUCT} ${VERSION}"
OutFile "${TARGET}"
InstallDir "$LOCALAPPDATA\Programs\${PRODUCT}"
InstallDirRegKey HKCU "${LISTING}" InstallLocation

VIProductVersion "${VERSION_NUMBERS}"
VIAddVersionKey /LANG=0 ProductName "${PRODUCT}"
VIAddVersionKey /LANG=0 FileDescription "${PRODUCT} installer"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 LegalCopyright ""

!define MUI_ICON "${SCRATCH}/icon.ico"
!define MUI_UNICON "${SCRATCH}/icon.ico"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${SCRATCH}/side.bmp"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_TEXT "$(Installed)"
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION Open
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Removing)"

!insertmacro MUI_PAGE_WELCOME
!define MUI_PAGE_CUSTOMFUNCTION_LEAVE CheckFolder
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

; The languages with their texts, and the macro EachFile.
!include /CHARSET=UTF8 "${SCRATCH}/built.nsh"

!macro Refuse TEXT
  MessageBox MB_ICONEXCLAMATION "${TEXT}" /SD IDOK
  ${IfThen} ${Silent} ${|} SetErrorLevel 2 ${|}
  Abort
!macroend

; Windows lets nobody write to a program that is running.
!macro WaitUntilClosed FILE
  ${DoWhile} ${FileExists} "${FILE}"
    ClearErrors
    FileOpen $0 "${FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillOpen)" /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

; Whatever else is in the folder is the user's.
!macro RemoveProgram
  !insertmacro EachFile "!insertmacro WaitUntilClosed"
  RMDir /r "$INSTDIR\${RUNTIME}"
  !insertmacro EachFile Delete
!macroend

Function .onInit
  ${IfNot} ${AtLeastBuild} 17763
    !insertmacro Refuse "$(OldWindows)"
  ${EndIf}
FunctionEnd

Function CheckFolder
  StrLen $0 $INSTDIR
  ${If} $0 > ${LONGEST_FOLDER}
    !insertmacro Refuse "$(TooDeep)"
  ${EndIf}
  ClearErrors
  CreateDirectory $INSTDIR
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro Refuse "$(NotWritable)"
  ${EndIf}
  Delete $0
FunctionEnd

Function Open
  SetOutPath $DOCUMENTS
  Exec '"${PROGRAM}"'
FunctionEnd

Section
  Call CheckFolder ; A silent run has shown no page.
  SetDetailsPrint textonly
  !insertmacro RemoveProgram
  SetOutPath $INSTDIR
  ClearErrors
  File /r "${FOLDER}/*"
  WriteUninstaller "${UNINSTALLER}"
  ${If} ${Errors}
    !insertmacro Refuse "$(Unfinished)"
  ${EndIf}

  SetOutPath $DOCUMENTS ; Where the shortcut starts, so that no dialog offers the program's folder.
  CreateShortcut "${SHORTCUT}" "${PROGRAM}"
  WriteRegStr HKCU "${CLASSES}\.sae" "" "${STUDY}"
  WriteRegStr HKCU "${CLASSES}\${STUDY}" "" "$(Study)"
  WriteRegStr HKCU "${CLASSES}\${STUDY}\DefaultIcon" "" '"${PROGRAM}",0'
  WriteRegStr HKCU "${CLASSES}\${STUDY}\shell\open\command" "" '"${PROGRAM}" "%1"'
  Call RefreshExplorer

  WriteRegStr HKCU "${LISTING}" DisplayName "${PRODUCT}"
  WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${LISTING}" DisplayIcon "${PROGRAM}"
  WriteRegStr HKCU "${LISTING}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${LISTING}" UninstallString '"${UNINSTALLER}"'
  WriteRegStr HKCU "${LISTING}" QuietUninstallString '"${UNINSTALLER}" /S'
  WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${LISTING}" NoModify 1
  WriteRegDWORD HKCU "${LISTING}" NoRepair 1
SectionEnd

Section Uninstall
  SetDetailsPrint textonly
  !insertmacro RemoveProgram
  Delete "${UNINSTALLER}"
  RMDir $INSTDIR

  ; A later installation in another folder has taken these over.
  ReadRegStr $0 HKCU "${LISTING}" InstallLocation
  ${If} $0 == $INSTDIR
    Delete "${SHORTCUT}"
    ReadRegStr $0 HKCU "${CLASSES}\.sae" ""
    ${If} $0 == "${STUDY}"
      DeleteRegKey HKCU "${CLASSES}\.sae"
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\${STUDY}"
    DeleteRegKey HKCU "${LISTING}"
    Call un.RefreshExplorer
  ${EndIf}
SectionEnd

!macro RefreshExplorer PREFIX
  Function ${PREFIX}RefreshExplorer
    System::Call "shell32::SHChangeNotify(i 0x8000000, i 0, p 0, p 0)" ; SHCNE_ASSOCCHANGED
  FunctionEnd
!macroend
!insertmacro RefreshExplorer ""
!insertmacro RefreshExplorer un.
