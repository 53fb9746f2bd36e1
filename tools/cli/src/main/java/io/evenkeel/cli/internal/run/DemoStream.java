package io.evenkeel.cli.internal.run;

import io.evenkeel.harness.internal.workload.GeneratedKeys;
import io.evenkeel.harness.internal.workload.ShiftingSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.time.Duration;

/** The demo's words, in three stages of equal length that then begin again. */
final class DemoStream implements GeneratedKeys {
  static final int WORDS = 10_000;
  static final double SKEW = 0.85;
  private static final int HOT_PERCENT = 30;
  private static final long SEED = 1;

  private final Duration stageLength;
  private final GeneratedKeys words;
  private final GeneratedKeys withHotWord;

  enum Stage {
    SKEWED("skewed", "a few words are frequent"),
    SHIFTED("shifted", "other words become the frequent ones"),
    TOO_HOT("too hot", "one word has " + HOT_PERCENT + "% of the stream, too much for any task");

    final String title;
    final String meaning;

    Stage(String title, String meaning) {
      this.title = title;
      this.meaning = meaning;
    }

    static Stage at(Duration elapsed, Duration stageLength) {
      return values()[(int) (elapsed.dividedBy(stageLength) % values().length)];
    }
  }

  DemoStream(Duration stageLength) {
    Duration round = stageLength.multipliedBy(Stage.values().length);
    GeneratedKeys shifting = new ShiftingSource(new ZipfSpec(WORDS, SKEW, 0, round, SEED));
    this.stageLength = stageLength;
    // Once a round, as its first stage ends.
    this.words = elapsed -> shifting.nextKey(elapsed.plus(round).minus(stageLength));
    this.withHotWord = words.withHotKey("the", HOT_PERCENT / 100.0, SEED);
  }

  @Override
  public String nextKey(Duration elapsed) {
    return (Stage.at(elapsed, stageLength) == Stage.TOO_HOT ? withHotWord : words).nextKey(elapsed);
  }
}
