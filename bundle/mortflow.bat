@echo off
rem A double click opens the app. With arguments, this is the mortflow command.
setlocal
set "PATH=%~dp0python;%~dp0python\Library\bin;%PATH%"
rem Any other Python on this computer is kept out.
set PYTHONHOME=
set PYTHONPATH=
set PYTHONNOUSERSITE=1
set PYTHONSAFEPATH=1
if not exist "%~dp0python\python.exe" goto packed
if "%~1"=="" goto app
"%~dp0python\python.exe" -m mortflow %*
exit /b %errorlevel%

:app
title mortflow
echo Starting mortflow. Keep this window open while you work.
"%~dp0python\python.exe" -m mortflow app "%USERPROFILE%\mortflow"
if errorlevel 1 pause
exit /b

:packed
echo First unpack the whole zip file: right-click it, and choose Extract All.
pause
