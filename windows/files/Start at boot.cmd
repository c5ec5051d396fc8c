@echo off
rem Has Windows start the station at boot, and its page when somebody signs in.
setlocal
if "%~1"=="install" goto install
rem This part runs as the account that will run the station.
call "%~dp0gauge-station.cmd" autostart >nul
if errorlevel 1 goto failed
set "SCRIPT=%~f0"
powershell -NoProfile -Command "Start-Process -Verb RunAs -FilePath $env:SCRIPT -ArgumentList install"
if errorlevel 1 goto failed
exit /b 0

:install
schtasks /Create /F /TN "Gauge Station" /XML "%~dp0bench\autostart\station-task.xml"
if errorlevel 1 goto failed
schtasks /Create /F /TN "Gauge Station kiosk" /XML "%~dp0bench\autostart\kiosk-task.xml"
if errorlevel 1 goto failed
echo Done. Restart the PC to try it.
pause
exit /b 0

:failed
echo That did not work. Set the station up first, and agree when Windows asks.
pause
exit /b 1
