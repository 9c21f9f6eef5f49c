@echo off
rem With arguments, wait and show what is printed. After a double click, let the console close.
if "%~1"=="" goto window
"%~dp0sae-workbench.exe" %*
exit /b %errorlevel%

:window
start "" "%~dp0SAE Workbench.exe"
