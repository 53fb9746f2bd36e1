package io.evenkeel.cli.internal.entry;

import java.util.List;

/** The {@code evenkeel} command of the controller's archive, which has no Storm. */
public final class ControllerMain {
  private ControllerMain() {}

  public static void main(String[] args) {
    CommandRunner.runAndExit(args, List.of());
  }
}
