package io.evenkeel.examples;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class WordsTest {
  @Test
  void splitsAtEveryKindOfWhiteSpace() {
    assertThat(Words.split(" a\tb\r\nc\u00a0d\u3000e\u0085f\u202fg  "))
        .containsExactly("a", "b", "c", "d", "e", "f", "g");
    assertThat(Words.split(" \n")).isEmpty();
  }

  @Test
  void keepsPunctuationAndEmojiAndLowersEveryScript() {
    assertThat(Words.split("TITLE, ΟΔΟΣ 😃#McGregor a\u200bb"))
        .containsExactly("title,", "οδος", "😃#mcgregor", "a\u200bb");
  }
}
