package io.evenkeel.sim.internal.scenario;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Reads a scenario file: a setting, a cue or an expectation a line. */
public final class ScenarioParser {
  private static final int MAX_NUMBER = 1_000_000;

  private final ScenarioSettings settings = new ScenarioSettings();
  private final List<String> settingLines = new ArrayList<>();
  private final Map<Integer, ScenarioCue> cues = new LinkedHashMap<>();
  private final List<CountExpectation> expectations = new ArrayList<>();

  private ScenarioParser() {}

  /** Throws {@link ScenarioException} at the first wrong line. */
  public static Scenario parse(String text) {
    ScenarioParser parser = new ScenarioParser();
    List<String> lines = text.lines().toList();
    for (int number = 1; number <= lines.size(); number++) {
      try {
        parser.read(number, lines.get(number - 1).replaceFirst("#.*", "").strip());
      } catch (IllegalArgumentException e) {
        throw new ScenarioException(number, String.valueOf(e.getMessage()));
      }
    }
    ScenarioSetup setup = parser.settings.toSetup();
    parser.cues.forEach((line, cue) -> requireInTime(line, cue, setup));
    if (parser.settingLines.isEmpty() && parser.cues.isEmpty() && parser.expectations.isEmpty()) {
      throw new ScenarioException(1, "there is no setting, cue or expectation in it");
    }
    return new Scenario(
        text.startsWith("#") ? lines.get(0).substring(1).strip() : "",
        List.copyOf(parser.settingLines),
        setup,
        List.copyOf(parser.cues.values()),
        List.copyOf(parser.expectations));
  }

  private void read(int number, String line) {
    ScenarioLine words = new ScenarioLine(line);
    if (!words.hasNext()) {
      return;
    }
    String first = words.next("a word");
    switch (first) {
      case "at" -> cues.put(number, cue(line, new ScenarioCue.At(time(words)), words));
      case "every" -> cues.put(number, cue(line, new ScenarioCue.Every(time(words)), words));
      case "on" -> cues.put(number, cue(line, step(words), words));
      case "expect" -> expectations.add(expectation(line, words));
      default -> {
        List<String> starts = new ArrayList<>(List.of("at", "every", "on", "expect"));
        starts.addAll(settings.names());
        settings.set(ScenarioNames.oneOf(starts, "first word", first), words.next("its value"));
        settingLines.add(line);
      }
    }
    words.end();
  }

  private static long time(ScenarioLine words) {
    return ScenarioLine.millis(words.next("a time"));
  }

  private static ScenarioCue.On step(ScenarioLine words) {
    ProtocolStep moment = ScenarioNames.parse(ProtocolStep.class, "step", words.next("a step"));
    int nth =
        words.nextMatches("\\d+")
            ? ScenarioLine.number("a step's turn", words.next(""), 1, MAX_NUMBER)
            : 1;
    long after = words.nextMatches("\\+.*") ? ScenarioLine.millis(words.next("").substring(1)) : 0;
    return new ScenarioCue.On(moment, nth, after);
  }

  private static ScenarioCue cue(String line, ScenarioCue.When when, ScenarioLine words) {
    ScenarioAction action =
        ScenarioNames.parse(ScenarioAction.class, "action", words.next("an action"));
    String target = target(action, words);
    Map<String, String> options = action.defaults();
    Set<String> given = new HashSet<>();
    while (words.hasNext() && !options.isEmpty()) {
      String name =
          ScenarioNames.oneOf(
              options.keySet(), "option of " + ScenarioNames.of(action), words.next("an option"));
      if (!given.add(name)) {
        throw new IllegalArgumentException(name + " is given twice");
      }
      options.put(name, words.next("the value of '" + name + "'"));
    }
    // Of the two limits, only one that is given holds; with neither, the fault strikes once.
    if (options.containsKey("times") && !given.contains("for")) {
      options.remove("for");
    } else if (!given.contains("times")) {
      options.remove("times");
    }
    String span = options.get("for");
    String times = options.get("times");
    String by = options.get("by");
    ScenarioCue.Extent extent =
        new ScenarioCue.Extent(
            span == null ? 0 : ScenarioLine.millis(span),
            times == null ? Integer.MAX_VALUE : ScenarioLine.number("times", times, 1, MAX_NUMBER),
            ScenarioLine.share("chance", options.getOrDefault("chance", "1")));
    return new ScenarioCue(
        line,
        when,
        action,
        target,
        extent,
        by == null ? 0 : ScenarioLine.millis(by),
        ScenarioLine.number("move", options.getOrDefault("move", "0"), 0, 1000));
  }

  private static String target(ScenarioAction action, ScenarioLine words) {
    return switch (action.target()) {
      case NONE -> "";
      case NUMBER -> {
        String what = "the number after " + ScenarioNames.of(action);
        int least = action == ScenarioAction.SPLIT ? 2 : 1;
        yield String.valueOf(ScenarioLine.number(what, words.next("a number"), least, 1000));
      }
      case MESSAGE ->
          MessageKinds.current(
              ScenarioNames.oneOf(MessageKinds.labels(), "message", words.next("a message")));
      case ROLE ->
          ScenarioNames.of(ScenarioNames.parse(BatchRole.class, "role", words.next("a role")));
    };
  }

  private static CountExpectation expectation(String line, ScenarioLine words) {
    CountedEvent count = ScenarioNames.parse(CountedEvent.class, "count", words.next("a count"));
    String relation =
        ScenarioNames.oneOf(List.of("=", ">=", "<="), "relation", words.next("=, >= or <="));
    long bound = ScenarioLine.number("the bound", words.next("a number"), 0, MAX_NUMBER);
    return new CountExpectation(
        line,
        count,
        relation.equals("<=") ? 0 : bound,
        relation.equals(">=") ? Long.MAX_VALUE : bound);
  }

  private static void requireInTime(int line, ScenarioCue cue, ScenarioSetup setup) {
    long first =
        cue.when() instanceof ScenarioCue.At at
            ? at.millis()
            : cue.when() instanceof ScenarioCue.Every every ? every.millis() : 0;
    if (first >= setup.durationMillis()) {
      throw new ScenarioException(
          line, "this never happens, as the duration is " + setup.durationMillis() + "ms");
    }
  }
}
