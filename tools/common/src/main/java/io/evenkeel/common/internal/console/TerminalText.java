package io.evenkeel.common.internal.console;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Makes users' text safe to show on a terminal. */
public final class TerminalText {
  private static final int QUOTED_LENGTH = 60;

  private TerminalText() {}

  /** Spells out the characters that would break a line, move the cursor or reverse the text. */
  public static String printable(String text) {
    StringBuilder safe = new StringBuilder();
    text.codePoints().forEach(c -> safe.append(spelling(c)));
    return safe.toString();
  }

  /** A value as a message cites it: printable, in quotes, and cut if it is long. */
  public static String quote(String text) {
    boolean cut = text.codePointCount(0, text.length()) > QUOTED_LENGTH;
    String shown = cut ? text.substring(0, text.offsetByCodePoints(0, QUOTED_LENGTH)) + "…" : text;
    return "'" + printable(shown) + "'";
  }

  /** The cause of a failed file operation, without the path that Java puts in its place. */
  public static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    String reason =
        failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
    return reason == null ? failure.toString() : reason;
  }

  private static String spelling(int c) {
    boolean separatorOrDirection = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
    return switch (c) {
      case '\n' -> "\\n";
      case '\r' -> "\\r";
      case '\t' -> "\\t";
      default ->
          Character.isISOControl(c) || separatorOrDirection
              ? String.format("\\u%04x", c)
              : Character.toString(c);
    };
  }
}
