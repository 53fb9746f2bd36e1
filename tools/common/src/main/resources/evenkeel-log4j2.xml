<?xml version="1.0" encoding="UTF-8"?>
<Configuration status="error" shutdownHook="disable">
  <Appenders>
    <!-- The class LogRedirect decides where System.err leads: to the log file, or to the user. -->
    <Console name="log" target="SYSTEM_ERR">
      <PatternLayout charset="UTF-8" pattern="%d{ISO8601} %-5level [%t] %c{1.} %msg%n"/>
    </Console>
  </Appenders>
  <Loggers>
    <Logger name="org.apache.storm.shade" level="warn"/>
    <Logger name="org.apache.zookeeper" level="warn"/>
    <Logger name="org.apache.curator" level="warn"/>
    <Root level="info">
      <AppenderRef ref="log"/>
    </Root>
  </Loggers>
</Configuration>
