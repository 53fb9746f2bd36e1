package io.evenkeel.sim.internal.scenario;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The settings of a scenario file, each at its default until a line gives it. */
final class ScenarioSettings {
  private static final int MAX_KEYS = 100_000;

  private final Map<String, String> values = new LinkedHashMap<>();
  private final Set<String> given = new HashSet<>();

  ScenarioSettings() {
    values.put("operators", "1");
    values.put("tasks", "3");
    values.put("active", "all");
    values.put("senders", "2");
    values.put("workers", "3");
    values.put("workload", "keys=40,z=0.85");
    values.put("rate", "100");
    values.put("key-size", "0b");
    values.put("state-size", "16b");
    values.put("mergeable", "off");
    values.put("store", "off");
    values.put("exactly-once", "off");
    values.put("id-horizon", "300s");
    values.put("duration", "5s");
    values.put("interval", "1s");
    values.put("planner", "off");
    values.put("table-max", "3000");
    values.put("degree", "8");
    values.put("timeout", "2s");
    values.put("batch-load", "0.1");
    values.put("hold-limit", "10000");
    values.put("cost", "off");
    values.put("latency", "15ms");
    values.put("worker-bandwidth", "off");
    values.put("controller-bandwidth", "off");
    values.put("queue-size", "32768");
    values.put("transfer-size", "1000");
    values.put("acking", "off");
    values.put("max-pending", "off");
    values.put("message-timeout", "30s");
    values.put("max-stall", "off");
    values.put("max-pause", "off");
    values.put("max-migration", "off");
  }

  Set<String> names() {
    return values.keySet();
  }

  void set(String name, String value) {
    if (!given.add(name)) {
      throw new IllegalArgumentException(name + " is given twice");
    }
    values.put(name, value);
    // Fails on the line that is to blame.
    var unused = toSetup();
  }

  ScenarioSetup toSetup() {
    ZipfSpec workload = ZipfSpec.parse(get("workload"));
    if (workload.keys() > MAX_KEYS) {
      throw new IllegalArgumentException("a workload may have " + MAX_KEYS + " keys at most");
    }
    boolean once = isOn("exactly-once");
    long horizon = ScenarioLine.millis(get("id-horizon"));
    return new ScenarioSetup(
        number("operators", 1, 2),
        number("tasks", 2, 256),
        number("senders", 1, 64),
        number("workers", 1, 64),
        workload,
        number("rate", 1, 100_000),
        ScenarioLine.bytes("key-size", get("key-size"), 32),
        ScenarioLine.bytes("state-size", get("state-size"), 4096),
        isOn("store") || once,
        once ? horizon : 0,
        ScenarioLine.millis(get("duration")),
        operatorSettings(),
        stormLimits(),
        new ProgressBounds(bound("max-stall"), bound("max-pause"), bound("max-migration")));
  }

  private StormLimits stormLimits() {
    return new StormLimits(
        isOff("cost") ? 0 : ScenarioLine.micros("cost", get("cost")),
        ScenarioLine.millis(get("latency")),
        bandwidth("worker-bandwidth"),
        bandwidth("controller-bandwidth"),
        number("queue-size", 1, 1_000_000),
        number("transfer-size", 1, 1_000_000),
        isOn("acking") || isOn("exactly-once"),
        isOff("max-pending") ? 0 : number("max-pending", 1, 1_000_000),
        ScenarioLine.millis(get("message-timeout")));
  }

  private int bandwidth(String name) {
    if (isOff(name)) {
      return 0;
    }
    int bytes = ScenarioLine.bytes(name, get(name), 1 << 20);
    if (bytes == 0) {
      throw new IllegalArgumentException(name + " must be above 0, or off");
    }
    return bytes;
  }

  private long bound(String name) {
    return isOff(name) ? 0 : ScenarioLine.millis(get(name));
  }

  private boolean isOn(String name) {
    return ScenarioNames.oneOf(List.of("on", "off"), name, get(name)).equals("on");
  }

  private boolean isOff(String name) {
    return get(name).equals("off");
  }

  private OperatorSettings operatorSettings() {
    PlanSettings usual = PlanSettings.DEFAULTS;
    boolean automatic = !get("planner").equals("off");
    return new OperatorSettings(
        new PlanSettings(
            automatic ? Algorithm.named(get("planner")) : usual.algorithm(),
            usual.tolerance(),
            usual.beta(),
            number("table-max", 0, 1_000_000),
            number("degree", 0, 1024)),
        ScenarioLine.millis(get("interval")),
        automatic,
        new MigrationLimits(
            ScenarioLine.millis(get("timeout")),
            MigrationLimits.DEFAULTS.batchState(),
            ScenarioLine.share("batch-load", get("batch-load")),
            number("hold-limit", 1, 1_000_000)),
        get("active").equals("all") ? null : number("active", 1, 256),
        isOn("mergeable"));
  }

  private int number(String name, int least, int most) {
    return ScenarioLine.number(name, get(name), least, most);
  }

  private String get(String name) {
    return requireNonNull(values.get(name));
  }
}
