; The Windows installer. `cargo xtask dist` defines VERSION, FILES (the archive's folder) and OUTPUT.
; With /S it asks nothing, and so does its uninstaller.

Unicode true
; A Wine with no 32-bit side can run only this kind. Debian's NSIS has it.
!if /FileExists "${NSISDIR}/Stubs/zlib_solid-amd64-unicode"
    Target amd64-unicode
!endif
!include LogicLib.nsh
!include MUI2.nsh
!include WinMessages.nsh
!include WordFunc.nsh

Name "Halfdome ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$PROGRAMFILES64\Halfdome"
RequestExecutionLevel admin
ManifestDPIAware true
SetCompressor /SOLID zlib

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Halfdome"
!define ENVIRONMENT_KEY "System\CurrentControlSet\Control\Session Manager\Environment"

!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro FOR_ALL_USERS
    SetRegView 64
    SetShellVarContext all
!macroend

; Leaves the PATH in $0, without our folder. $0 is empty if the PATH is too long for NSIS's
; strings, and it must then be left alone.
!macro READ_OTHER_PATHS
    ReadRegStr $0 HKLM "${ENVIRONMENT_KEY}" Path
    StrLen $1 "$0;$INSTDIR;;"
    IntOp $1 $1 + 1
    ${If} $0 == ""
    ${OrIf} $1 >= ${NSIS_MAX_STRLEN}
        StrCpy $0 ""
    ${Else}
        ${WordReplace} "$0;" ";$INSTDIR;" ";" "+" $0
        StrCpy $0 $0 -1
    ${EndIf}
!macroend

!macro WRITE_PATH value
    WriteRegExpandStr HKLM "${ENVIRONMENT_KEY}" Path "${value}"
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

Function .onInit
    !insertmacro FOR_ALL_USERS
FunctionEnd

Function un.onInit
    !insertmacro FOR_ALL_USERS
FunctionEnd

Section "VST3 plugin"
    SetOutPath "$COMMONFILES64\VST3"
    File /r "${FILES}/Halfdome.vst3"
SectionEnd

Section "CLAP plugin"
    SetOutPath "$COMMONFILES64\CLAP"
    File "${FILES}/Halfdome.clap"
SectionEnd

Section "Standalone"
    SetOutPath "$INSTDIR"
    File "${FILES}/halfdome-standalone.exe"
    CreateShortcut "$SMPROGRAMS\Halfdome.lnk" "$INSTDIR\halfdome-standalone.exe"
SectionEnd

Section "Command, on the PATH"
    SetOutPath "$INSTDIR"
    File "${FILES}/halfdome.exe"
    !insertmacro READ_OTHER_PATHS
    ${If} $0 == ""
        DetailPrint "The PATH is too long to change safely. Add $INSTDIR to it yourself."
    ${Else}
        !insertmacro WRITE_PATH "$0;$INSTDIR"
    ${EndIf}
SectionEnd

Section "-Manual, licences and uninstaller"
    SetOutPath "$INSTDIR\Halfdome manual"
    File "${FILES}/README.md" "${FILES}/LICENSE-*" "${FILES}/*.txt"
    File /r "${FILES}/docs"
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\uninstall-halfdome.exe"
    WriteRegStr HKLM "${UNINSTALL_KEY}" DisplayName "Halfdome"
    WriteRegStr HKLM "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
    WriteRegStr HKLM "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall-halfdome.exe"'
    WriteRegDWORD HKLM "${UNINSTALL_KEY}" NoModify 1
    WriteRegDWORD HKLM "${UNINSTALL_KEY}" NoRepair 1
SectionEnd

; The folder may be one that the user has other things in, so only our own are named.
; Presets and settings stay.
Section Uninstall
    RMDir /r "$COMMONFILES64\VST3\Halfdome.vst3"
    Delete "$COMMONFILES64\CLAP\Halfdome.clap"
    Delete "$SMPROGRAMS\Halfdome.lnk"
    Delete "$INSTDIR\halfdome.exe"
    Delete "$INSTDIR\halfdome-standalone.exe"
    Delete "$INSTDIR\uninstall-halfdome.exe"
    RMDir /r "$INSTDIR\Halfdome manual"
    RMDir "$INSTDIR"
    DeleteRegKey HKLM "${UNINSTALL_KEY}"
    !insertmacro READ_OTHER_PATHS
    ${If} $0 != ""
        !insertmacro WRITE_PATH "$0"
    ${EndIf}
SectionEnd
