; For one user, so it needs no administrator. VERSION, APP_ID, SOURCE and OUTPUT come from the build.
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
!define SHORTCUT "$SMPROGRAMS\Crabwise.lnk"
; Windows 10 version 1809, which Qt needs; and the instructions that numpy needs.
!define OLDEST_BUILD 17763
!define PF_SSE3_INSTRUCTIONS_AVAILABLE 13
; ERROR_INSTALL_PLATFORM_UNSUPPORTED, for whoever installs silently.
!define UNSUPPORTED 1633

!include MUI2.nsh
!include LogicLib.nsh
!include Win\COM.nsh
!include Win\Propkey.nsh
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

!macro Refuse NEED
  MessageBox MB_ICONSTOP "Crabwise cannot run on this computer. ${NEED}$\n$\nNothing has been changed." /SD IDOK
  SetErrorLevel ${UNSUPPORTED}
  Quit
!macroend

; Before anything is removed. 32-bit Windows itself refuses to open this installer.
Function .onInit
  ; From the registry, since a compatibility mode changes what the system's calls say.
  ReadRegStr $0 HKLM "Software\Microsoft\Windows NT\CurrentVersion" "CurrentBuildNumber"
  ${If} $0 != ""
  ${AndIf} $0 < ${OLDEST_BUILD}
    !insertmacro Refuse "It needs Windows 10 version 1809 (October 2018) or later."
  ${EndIf}
  System::Call "kernel32::IsProcessorFeaturePresent(i ${PF_SSE3_INSTRUCTIONS_AVAILABLE}) i .r0"
  ${If} $0 = 0
    !insertmacro Refuse "It needs a processor with SSE3, which nearly all since 2006 have."
  ${EndIf}
FunctionEnd

; Pinning a window pins the shortcut that has its id. With none, it would pin bare pythonw.exe.
Function GiveShortcutItsId
  !insertmacro ComHlpr_CreateInProcInstance ${CLSID_ShellLink} ${IID_IPersistFile} r0 ""
  ${If} $0 P<> 0
    StrCpy $1 "${SHORTCUT}"
    ${IPersistFile::Load} $0 "(r1, ${STGM_READWRITE}).r5"
    ${IUnknown::QueryInterface} $0 '("${IID_IPropertyStore}", .r2)'
    ${If} $5 = 0
    ${AndIf} $2 P<> 0
      System::Call '*${SYSSTRUCT_PROPERTYKEY}(${PKEY_AppUserModel_ID}) p .r3'
      System::Call 'shlwapi::SHStrDupW(w "${APP_ID}", *p .r5)'
      System::Call '*${SYSSTRUCT_PROPVARIANT}(${VT_LPWSTR},, p r5) p .r4'
      ${IPropertyStore::SetValue} $2 "($3, $4)"
      ${IPropertyStore::Commit} $2 ""
      ${IPersistFile::Save} $0 "(r1, 1)"
      System::Call "ole32::PropVariantClear(p r4)"
      System::Free $4
      System::Free $3
    ${EndIf}
    !insertmacro ComHlpr_SafeRelease $2
    ${IUnknown::Release} $0 ""
  ${EndIf}
FunctionEnd

Section
  !insertmacro RemoveProgram
  SetOutPath "$INSTDIR"
  File /r "${SOURCE}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "${SHORTCUT}" "${PYTHON}" "${ARGUMENTS}" "$INSTDIR\crabwise.ico"
  Call GiveShortcutItsId

  WriteRegStr HKCU "${CLASSES}\.crabwise" "" "Crabwise.Project"
  WriteRegStr HKCU "${CLASSES}\Crabwise.Project" "" "Crabwise project"
  WriteRegStr HKCU "${CLASSES}\Crabwise.Project" "AppUserModelID" "${APP_ID}"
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
  Delete "${SHORTCUT}"
  DeleteRegKey HKCU "${CLASSES}\.crabwise"
  DeleteRegKey HKCU "${CLASSES}\Crabwise.Project"
  DeleteRegKey HKCU "${LISTED}"
  !insertmacro RefreshIcons
SectionEnd
