package io.evenkeel.bridge;

import java.util.ArrayList;
import java.util.List;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Property;

/** Collects what this thread logs as a warning. */
public final class LoggedWarnings {
  private LoggedWarnings() {}

  public static synchronized List<String> during(Runnable work) {
    List<String> warnings = new ArrayList<>();
    Thread thread = Thread.currentThread();
    AbstractAppender appender =
        new AbstractAppender("warnings", null, null, true, Property.EMPTY_ARRAY) {
          @Override
          public void append(LogEvent event) {
            if (event.getLevel().equals(Level.WARN) && thread.equals(Thread.currentThread())) {
              warnings.add(event.getMessage().getFormattedMessage());
            }
          }
        };
    appender.start();
    Logger root = (Logger) LogManager.getRootLogger();
    Level before = root.getLevel();
    root.addAppender(appender);
    org.apache.logging.log4j.core.config.Configurator.setRootLevel(Level.WARN);
    try {
      work.run();
    } finally {
      root.removeAppender(appender);
      org.apache.logging.log4j.core.config.Configurator.setRootLevel(before);
    }
    return warnings;
  }
}
