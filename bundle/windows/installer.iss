; The Windows installer, for Inno Setup 6. build.py defines Version, Frozen and Icon.

[Setup]
AppId=VertexNominator
AppName=Vertex Nominator
AppVersion={#Version}
AppPublisher=The Vertex Nominator contributors
DefaultDirName={autopf}\Vertex Nominator
DisableProgramGroupPage=yes
; For the current user unless they choose otherwise, so that no administrator is needed.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SetupIconFile={#Icon}
UninstallDisplayIcon={app}\vngui.exe
WizardStyle=modern

[InstallDelete]
; An earlier version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Frozen}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Vertex Nominator"; Filename: "{app}\vngui.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.vnsession"; ValueType: string; ValueData: "VertexNominator.Session"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\VertexNominator.Session"; ValueType: string; ValueData: "Vertex Nominator session"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\VertexNominator.Session\DefaultIcon"; ValueType: string; ValueData: "{app}\vngui.exe,0"
Root: HKA; Subkey: "Software\Classes\VertexNominator.Session\shell\open\command"; ValueType: string; ValueData: """{app}\vngui.exe"" ""%1"""

[Run]
Filename: "{app}\vngui.exe"; Description: "Open Vertex Nominator"; Flags: nowait postinstall skipifsilent
