package io.evenkeel.common.internal.report;

import io.evenkeel.common.internal.console.TerminalText;
import java.util.Locale;

/** The one way in which text and numbers get into markup. */
final class HtmlText {
  private HtmlText() {}

  /** Fills {@code %s} with escaped text, and {@code %d} and {@code %f} with numbers. */
  static String of(String template, Object... values) {
    Object[] safe = new Object[values.length];
    for (int i = 0; i < values.length; i++) {
      safe[i] = values[i] instanceof Number ? values[i] : escape(values[i].toString());
    }
    return String.format(Locale.ROOT, template, safe);
  }

  private static String escape(String text) {
    return TerminalText.printable(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
