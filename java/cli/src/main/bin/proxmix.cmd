@echo off
rem Runs Proxmix on the Java of JAVA_HOME, or else of the PATH.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -XX:+UseSerialGC -XX:MaxRAMPercentage=75 --enable-native-access=ALL-UNNAMED %PROXMIX_JAVA_OPTS% -cp "%~dp0..\lib\*" org.proxmix.cli.Main %*
exit /b %ERRORLEVEL%
