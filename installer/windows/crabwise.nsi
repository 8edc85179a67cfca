; For one user, so it needs no administrator. VERSION, SOURCE and OUTPUT come from the build.
Target amd64-unicode
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor zlib
Name "Crabwise ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Crabwise"

!define LISTED "Software\Microsoft\Windows\CurrentVersion\Uninstall\Crabwise"
!define CLASSES "Software\Classes"
!define PYTHON "$INSTDIR\python\pythonw.exe"
!define ARGUMENTS "-I -m crabwise"

!include MUI2.nsh
!include LogicLib.nsh
!define MUI_ICON "${SOURCE}/crabwise.ico"
!define MUI_UNICON "${SOURCE}/crabwise.ico"
!define MUI_WELCOMEPAGE_TEXT "This installs Crabwise for you alone. It needs no administrator \
  and no network, and leaves your projects as they are."
!define MUI_FINISHPAGE_RUN "${PYTHON}"
!define MUI_FINISHPAGE_RUN_PARAMETERS "${ARGUMENTS}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A running copy holds its DLL. Removing the rest from under it could lose unsaved work.
!macro RemoveProgram
  ${Do}
    Delete "$INSTDIR\python\python311.dll"
    ${IfNot} ${FileExists} "$INSTDIR\python\python311.dll"
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL "Save your work and close Crabwise first." /SD IDCANCEL IDRETRY +2
    Abort
  ${Loop}
  RMDir /r "$INSTDIR\python"
!macroend

!macro RefreshIcons
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${SOURCE}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Crabwise.lnk" "${PYTHON}" "${ARGUMENTS}" "$INSTDIR\crabwise.ico"

  WriteRegStr HKCU "${CLASSES}\.crabwise" "" "Crabwise.Project"
  WriteRegStr HKCU "${CLASSES}\Crabwise.Project" "" "Crabwise project"
  WriteRegStr HKCU "${CLASSES}\Crabwise.Project\DefaultIcon" "" "$INSTDIR\crabwise.ico"
  WriteRegStr HKCU "${CLASSES}\Crabwise.Project\shell\open" "FriendlyAppName" "Crabwise"
  WriteRegStr HKCU "${CLASSES}\Crabwise.Project\shell\open\command" "" '"${PYTHON}" ${ARGUMENTS} "%1"'
  !insertmacro RefreshIcons

  WriteRegStr HKCU "${LISTED}" "DisplayName" "Crabwise"
  WriteRegStr HKCU "${LISTED}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${LISTED}" "DisplayIcon" "$INSTDIR\crabwise.ico"
  WriteRegStr HKCU "${LISTED}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegDWORD HKCU "${LISTED}" "NoModify" 1
  WriteRegDWORD HKCU "${LISTED}" "NoRepair" 1
SectionEnd

; By name, so that a project that was saved in this folder survives.
Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\crabwise.cmd"
  Delete "$INSTDIR\crabwise.ico"
  Delete "$INSTDIR\NOTICES.txt"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Crabwise.lnk"
  DeleteRegKey HKCU "${CLASSES}\.crabwise"
  DeleteRegKey HKCU "${CLASSES}\Crabwise.Project"
  DeleteRegKey HKCU "${LISTED}"
  !insertmacro RefreshIcons
SectionEnd
