@echo off
rem Starts SAE Workbench from this kit; the first start installs it.
rem There are no bracketed blocks here, since a folder's name may hold brackets.
setlocal DisableDelayedExpansion
if not exist "%~dp0launcher\start.py" goto zipped

set SAE_PYTHON="%~dp0python\python.exe"
if exist %SAE_PYTHON% goto run
set SAE_PYTHON=py -{python}
call %SAE_PYTHON% -c "pass" >nul 2>nul && goto run
set SAE_PYTHON=python
call %SAE_PYTHON% -c "pass" >nul 2>nul && goto run
echo SAE Workbench needs Python {python}, 64-bit, which was not found on this computer.
echo Install it, or ask for the kit that has Python inside.
goto failed

:run
%SAE_PYTHON% -I -S "%~dp0launcher\start.py" {command} %*
exit /b %errorlevel%

:zipped
echo The kit is still inside its zip. Right-click the zip, choose Extract All,
echo and start SAE Workbench from the folder that this makes.

:failed
if "{command}"=="window" pause
exit /b 1
