@echo off
rem Any command of the station, in the bench's folder: gauge-station doctor
setlocal
if not exist "%~dp0python\python.exe" (
    echo Unpack the whole archive first, and start it from there.
    exit /b 2
)
if not exist "%~dp0bench" mkdir "%~dp0bench"
cd /d "%~dp0bench"
if errorlevel 1 exit /b 2
"%~dp0python\python.exe" -I -m station %*
