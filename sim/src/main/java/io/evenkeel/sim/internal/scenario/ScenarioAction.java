package io.evenkeel.sim.internal.scenario;

import java.util.LinkedHashMap;
import java.util.Map;

/** What a cue can do: each with what it acts on, and its options with their defaults. */
public enum ScenarioAction {
  MOVE(Target.NUMBER, ""),
  REBALANCE(Target.NONE, ""),
  SCALE(Target.NUMBER, ""),
  CANCEL(Target.NONE, ""),
  SPLIT(Target.NUMBER, "move 0"),
  JOIN(Target.NONE, "move 0"),
  LOSE(Target.MESSAGE, ScenarioAction.SOME),
  DOUBLE(Target.MESSAGE, ScenarioAction.SOME + " by 500ms"),
  DELAY(Target.MESSAGE, ScenarioAction.SOME + " by 1s"),
  REORDER(Target.MESSAGE, ScenarioAction.SOME + " by 300ms"),
  LOSE_MARKER(Target.NONE, ScenarioAction.SOME),
  LOSE_CHUNK(Target.NONE, ScenarioAction.SOME),
  LOSE_REPORT(Target.NONE, ScenarioAction.SOME),
  CUT_OFF(Target.ROLE, "for 1s"),
  PARTITION(Target.NONE, "for 3s"),
  CRASH_COORDINATOR(Target.NONE, "for 500ms"),
  CRASH_PLANNER(Target.NONE, "for 500ms"),
  FAIL_WRITE(Target.NONE, ScenarioAction.SOME),
  MISREPORT_WRITE(Target.NONE, ScenarioAction.SOME + " by 1ms"),
  SLOW_JOURNAL(Target.NONE, ScenarioAction.SOME + " by 500ms"),
  STOP_JOURNAL(Target.NONE, "for 1s"),
  LOSE_JOURNAL(Target.NONE, ""),
  ROLL_BACK_JOURNAL(Target.NUMBER, ""),
  SLOW_TASK(Target.ROLE, "for 1s by 100ms"),
  SPOIL_STATE(Target.NONE, ScenarioAction.SOME),
  STOP_STORE(Target.NONE, "for 1s"),
  MISREPORT_STORE(Target.NONE, ScenarioAction.SOME),
  SLOW_STORE(Target.NONE, ScenarioAction.SOME + " by 500ms"),
  CRASH_SENDER(Target.NONE, "for 500ms"),
  CRASH_LOSER(Target.NONE, "for 500ms"),
  CRASH_GAINER(Target.NONE, "for 500ms"),
  CRASH_OWNER(Target.NONE, "for 500ms"),
  CRASH_HELPER(Target.NONE, "for 500ms"),
  ZOMBIE(Target.ROLE, "for 3s by 200ms");

  /** The options of a fault that strikes some of a series of things. */
  private static final String SOME = "times 1 for 1s chance 1";

  private final Target target;
  private final String defaults;

  /** The word that follows an action's name. */
  enum Target {
    NONE,
    NUMBER,
    MESSAGE,
    ROLE
  }

  ScenarioAction(Target target, String defaults) {
    this.target = target;
    this.defaults = defaults;
  }

  public boolean isFault() {
    return switch (this) {
      case MOVE, REBALANCE, SCALE, CANCEL, SPLIT, JOIN -> false;
      default -> true;
    };
  }

  Target target() {
    return target;
  }

  Map<String, String> defaults() {
    Map<String, String> options = new LinkedHashMap<>();
    ScenarioLine words = new ScenarioLine(defaults);
    while (words.hasNext()) {
      options.put(words.next("an option"), words.next("its value"));
    }
    return options;
  }
}
