@echo off
rem Starts the station, and shows it in the browser. Closing this window stops it.
title Gauge Station
call "%~dp0gauge-station.cmd" run --browser %*
if errorlevel 1 pause
