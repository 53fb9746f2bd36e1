package io.evenkeel.examples;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What the word count takes for a word. */
public final class Words {
  private Words() {}

  /** The words of a text: split at Unicode white space, and lower-cased alike in every locale. */
  public static List<String> split(String text) {
    List<String> words = new ArrayList<>();
    int start = 0;
    for (int end = 0; end <= text.length(); end++) {
      if (end == text.length() || isSpace(text.charAt(end))) {
        if (end > start) {
          words.add(text.substring(start, end).toLowerCase(Locale.ROOT));
        }
        start = end + 1;
      }
    }
    return words;
  }

  /** Java's own test leaves out the no-break spaces and the next-line character. */
  private static boolean isSpace(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x85;
  }
}
