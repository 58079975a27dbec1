@echo off
rem Runs Proxmix on the Java of JAVA_HOME, or else of the PATH. The launcher for Unix, beside it, explains each step.
setlocal DisableDelayedExpansion
set "BIN=%~dp0"
for %%L in ("%~dp0..\lib") do set "JARS=%%~fL"
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java.exe"
if defined JAVA_HOME if not exist "%JAVA%" goto missing
if exist "%JARS%\classes.jsa" goto run

"%JAVA%" -version >nul 2>nul
if errorlevel 1 goto missing
set "TRAINING=%JARS%\training.%RANDOM%"
mkdir "%TRAINING%" 2>nul
if errorlevel 1 goto run
"%JAVA%" "-XX:DumpLoadedClassList=%TRAINING%\classes.txt" "@%BIN%java.options" -cp "%JARS%\*" org.proxmix.cli.Training "%BIN%..\examples" "%TRAINING%" >nul 2>nul
"%JAVA%" -Xshare:dump "-XX:SharedClassListFile=%TRAINING%\classes.txt" "-XX:SharedArchiveFile=%TRAINING%\classes.jsa" "@%BIN%java.options" -cp "%JARS%\*" >nul 2>nul
if not exist "%JARS%\native" move "%TRAINING%\native" "%JARS%\native" >nul 2>nul
move "%TRAINING%\classes.jsa" "%JARS%\classes.jsa" >nul 2>nul
if not exist "%JARS%\classes.jsa" type nul >"%JARS%\classes.jsa"
rmdir /s /q "%TRAINING%" 2>nul

:run
set "COMPILER="
for %%C in (fit check init predict simulate sample) do if "%~1"=="%%C" set "COMPILER=-XX:TieredStopAtLevel=1 -XX:Tier3BackEdgeThreshold=5000"
"%JAVA%" "-XX:SharedArchiveFile=%JARS%\classes.jsa" "@%BIN%java.options" %COMPILER% "-Dproxmix.unpacked=%JARS%\native" %PROXMIX_JAVA_OPTS% -cp "%JARS%\*" org.proxmix.cli.Main %*
rem 9009 is the shell's status for a command that it did not find.
if not %ERRORLEVEL%==9009 exit /b %ERRORLEVEL%

:missing
echo error: Java was not found. Install Java 17 or later, or set JAVA_HOME. 1>&2
exit /b 2
