package io.evenkeel.sim.internal.scenario;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Draws a scenario as the text of a file, so that any of them can be shown, saved and edited. Odd
 * seeds split keys.
 */
public final class RandomScenario {
  private static final List<ScenarioAction> FAULTS =
      Stream.of(ScenarioAction.values()).filter(ScenarioAction::isFault).toList();

  /**
   * The faults that make someone forget or disagree. They get a share of the seeds to themselves.
   */
  private static final List<ScenarioAction> CALAMITIES =
      List.of(
          ScenarioAction.DELAY,
          ScenarioAction.CUT_OFF,
          ScenarioAction.PARTITION,
          ScenarioAction.CRASH_COORDINATOR,
          ScenarioAction.MISREPORT_WRITE,
          ScenarioAction.LOSE_JOURNAL,
          ScenarioAction.ROLL_BACK_JOURNAL,
          ScenarioAction.SLOW_STORE,
          ScenarioAction.CRASH_LOSER,
          ScenarioAction.CRASH_GAINER,
          ScenarioAction.CRASH_OWNER,
          ScenarioAction.CRASH_HELPER,
          ScenarioAction.ZOMBIE);

  /** What only a scenario that splits keys can use. */
  private static final Set<Object> FOR_SPLITS =
      Stream.of(
              List.of(
                  ScenarioAction.CRASH_OWNER,
                  ScenarioAction.CRASH_HELPER,
                  BatchRole.OWNER,
                  BatchRole.HELPER),
              List.of(
                  ProtocolStep.PART,
                  ProtocolStep.MERGE,
                  ProtocolStep.REFUSE,
                  ProtocolStep.LAST_PARTS),
              MessageKinds.ABOUT_PARTS)
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableSet());

  private static final int MAX_FAULTS = 8;

  private final SplittableRandom random;
  private final List<String> lines = new ArrayList<>();
  private final int seconds;
  private final boolean splitting;

  private RandomScenario(long seed) {
    // Not the stream that the run itself draws from this seed.
    random = new SplittableRandom(~seed);
    seconds = between(4, 8);
    splitting = seed % 2 != 0;
  }

  public static Scenario of(long seed) {
    RandomScenario drawn = new RandomScenario(seed);
    drawn.drawSetup();
    drawn.drawMigrations();
    drawn.drawFaults();
    drawn.drawScalings();
    drawn.drawLimits();
    drawn.drawExactlyOnce();
    drawn.drawSplits();
    return ScenarioParser.parse(String.join("\n", drawn.lines));
  }

  private void drawSetup() {
    lines.add("duration " + seconds + "s");
    lines.add("tasks " + between(2, 5));
    lines.add("senders " + between(1, 3));
    lines.add("workers " + between(1, 6));
    lines.add("rate " + any("30", "60", "120"));
    lines.add("interval " + any("500ms", "1s"));
    lines.add("timeout " + any("400ms", "1s", "2s"));
    sometimes(0.25, "operators 2");
    sometimes(0.25, "hold-limit " + between(1, 8));
    sometimes(0.3, "degree 0");
    sometimes(0.35, "store on");
    sometimes(0.5, "batch-load 0.5");
    double bulk = random.nextDouble();
    String keys = bulk < 0.08 ? "8" : any("6", "30", "200");
    String skew = splitting ? any("1", "1.5", "2") : any("0.5", "1");
    lines.add("workload keys=" + keys + ",z=" + skew + any("", ",f=1,every=2s"));
    if (bulk < 0.06) {
      lines.add("state-size " + any("40kb", "70kb", "300kb"));
    } else if (bulk < 0.08) {
      lines.add("key-size 30kb");
    }
  }

  private void drawMigrations() {
    sometimes(0.6, "planner " + any("lean", "lean", "mixed"));
    // With no room in the table, the lean planner moves buckets.
    sometimes(0.5, "table-max " + any(0, 0, 2));
    sometimes(0.5, "every " + between(1000, 3000) + "ms rebalance");
    sometimes(0.6, "every " + between(300, 2000) + "ms move " + between(1, 4));
    sometimes(0.3, "on committed " + between(1, 2) + " move " + between(1, 4));
    lines.add("at " + between(600, 2000) + "ms move " + between(1, 5));
  }

  private void drawFaults() {
    List<ScenarioAction> choices = random.nextInt(3) == 0 ? CALAMITIES : FAULTS;
    // Echoes of one migration seldom meet the next unless they go on throughout.
    sometimes(0.1, "at 500ms double any for " + seconds + "s by " + between(100, 1500) + "ms");
    // Few messages pass between tasks, so a short fault seldom meets one.
    sometimes(
        0.25,
        "at 500ms "
            + any("lose ", "lose ", "double ", "reorder ")
            + any(MessageKinds.BETWEEN_TASKS.toArray(String[]::new))
            + " for "
            + seconds
            + "s chance 0."
            + between(1, 6));
    String when = when();
    for (int left = between(0, MAX_FAULTS); left > 0; left--) {
      // Faults that strike together find what neither finds alone.
      when = random.nextInt(3) == 0 ? when : when();
      ScenarioAction action = anyUsable(choices);
      lines.add(when + " " + ScenarioNames.of(action) + target(action) + options(action));
    }
  }

  private void drawScalings() {
    if (random.nextInt(4) == 0) {
      sometimes(0.6, "active " + between(1, 3));
      for (int left = between(1, 3); left > 0; left--) {
        lines.add(when() + " scale " + between(1, 5));
      }
    }
    sometimes(0.1, when() + " cancel");
  }

  private void drawLimits() {
    lines.addAll(List.of("max-stall 500ms", "max-pause 1s", "max-migration 2s"));
    sometimes(0.3, "cost " + any("1us", "500us", "2ms", "5ms", "20ms"));
    sometimes(0.3, "latency " + any("1ms", "3ms", "40ms"));
    sometimes(0.3, "queue-size " + any(2, 8, 64));
    sometimes(0.2, "transfer-size " + any(2, 16));
    sometimes(0.3, "worker-bandwidth " + any("20mb", "100mb"));
    sometimes(0.3, "controller-bandwidth " + any("20mb", "100mb"));
    if (random.nextInt(3) == 0) {
      lines.add("acking on");
      sometimes(0.6, "max-pending " + any(5, 20, 100));
      sometimes(0.6, "message-timeout " + any("2s", "4s"));
    }
  }

  private void drawExactlyOnce() {
    if (lines.contains("store on") && random.nextBoolean()) {
      lines.add("exactly-once on");
      // A run lasts until the last lost tuple has timed out.
      if (lines.stream().noneMatch(line -> line.startsWith("message-timeout"))) {
        lines.add("message-timeout " + any("1s", "2s"));
      }
    }
  }

  private void drawSplits() {
    if (!splitting) {
      return;
    }
    lines.add("mergeable on");
    lines.add("at " + between(300, 1500) + "ms " + split());
    sometimes(0.7, "every " + between(300, 2000) + "ms " + split());
    sometimes(0.7, "every " + between(500, 2500) + "ms join" + someMoves());
    // A batch that follows at once meets tasks that are not done with the last.
    for (int left = between(0, 3); left > 0; left--) {
      lines.add(when() + " " + any(split(), "join" + someMoves()));
    }
    sometimes(
        0.4,
        "at 500ms "
            + any("lose ", "lose ", "double ", "reorder ")
            + anyUsable(MessageKinds.ABOUT_PARTS)
            + " for "
            + seconds
            + "s chance 0."
            + between(1, 4));
  }

  private String split() {
    return "split " + between(2, 4) + someMoves();
  }

  private String someMoves() {
    return any("", "", " move " + between(1, 3));
  }

  private String when() {
    if (random.nextInt(4) == 0) {
      return "at " + between(1, seconds * 1000 - 1) + "ms";
    }
    return "on "
        + ScenarioNames.of(anyUsable(List.of(ProtocolStep.values())))
        + any("", "", " 2", " 3")
        + any("", "", " +" + between(1, 30) + "ms");
  }

  private String target(ScenarioAction action) {
    return switch (action.target()) {
      case NONE -> "";
      case NUMBER -> " " + between(1, 6);
      case MESSAGE -> " " + any(MessageKinds.ANY, anyUsable(MessageKinds.labels()));
      case ROLE -> " " + ScenarioNames.of(anyUsable(List.of(BatchRole.values())));
    };
  }

  private String options(ScenarioAction action) {
    Set<String> known = action.defaults().keySet();
    String span = " for " + any(between(10, 300), between(300, 3000), between(300, 7000)) + "ms";
    String extent =
        known.contains("times")
            ? any(" times " + between(1, 4), span, span + " chance 0." + between(1, 7))
            : known.contains("for") ? span : "";
    return extent
        + (known.contains("by") ? " by " + any(between(1, 100), between(100, 3000)) + "ms" : "");
  }

  private void sometimes(double chance, String line) {
    if (random.nextDouble() < chance) {
      lines.add(line);
    }
  }

  private int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  private <T> T anyUsable(List<T> choices) {
    List<T> usable =
        choices.stream().filter(one -> splitting || !FOR_SPLITS.contains(one)).toList();
    return usable.get(random.nextInt(usable.size()));
  }

  @SafeVarargs
  private <T> T any(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
