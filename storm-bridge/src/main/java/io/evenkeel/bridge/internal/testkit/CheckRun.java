package io.evenkeel.bridge.internal.testkit;

import io.evenkeel.bridge.internal.keyed.StateOptions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.storm.topology.IWindowedBolt;
import org.jspecify.annotations.Nullable;

/** One run of a script, and what the bolt did in it. */
final class CheckRun {
  /** With three, a key meets other tasks' leftovers, and also returns to its own. */
  private static final int MOVING_TASKS = 3;

  /** Spelling all fields out after every step would take the square of the input. */
  private static final int WATCHED_STEPS = 64;

  final OutputRecorder output;

  /** In a plain run, the bolt's fields that did not stay as {@code prepare} left them. */
  final Set<String> changedFields = new TreeSet<>();

  /** What ended a run under migrations early. */
  @Nullable RuntimeException failure;

  private final CheckScript script;
  private final CheckTopology topology;

  private CheckRun(CheckScript script, int tasks) {
    this.script = script;
    this.output = new OutputRecorder(script);
    this.topology = new CheckTopology(script, tasks);
  }

  /** Nothing moves, and no field is swapped. What the bolt throws is the user's to see. */
  static CheckRun plain(CheckScript script, StateOptions options) {
    CheckRun run = new CheckRun(script, Math.max(1, options.shards()));
    // Storm's own windows go by the wall clock, and it has no keyed bolts.
    CheckTasks tasks =
        script.bolt instanceof IWindowedBolt || options.keyedFields() == null
            ? new BridgedTasks(
                run.topology,
                run.output,
                options.keyedFields() == null ? options : options.withKeyedFields(List.of()),
                script.intervalMillis,
                false)
            : new PlainTasks(run.topology, run.output);
    List<Map<String, String>> prepared =
        run.topology.bolts.stream().map(run::unchangedFields).toList();
    run.play(tasks, () -> run.findChanges(prepared));
    return run;
  }

  static CheckRun moving(CheckScript script, StateOptions options) {
    CheckRun run = new CheckRun(script, MOVING_TASKS);
    try {
      run.play(
          new BridgedTasks(run.topology, run.output, options, script.intervalMillis, true),
          () -> {});
    } catch (RuntimeException e) {
      run.failure = e;
      run.output.add("throw " + e);
      run.drainSideEffects();
    }
    return run;
  }

  private void play(CheckTasks tasks, Runnable watch) {
    int steps = 0;
    long tuples = 0;
    for (CheckScript.Step step : script.steps) {
      if (step instanceof CheckScript.Send send) {
        output.at("at tuple " + ++tuples + " " + ValueText.of(send.values()));
        tasks.send(topology.tuple(send, tuples));
      } else {
        output.at("as time passed after tuple " + tuples);
        tasks.elapse(((CheckScript.Elapse) step).millis());
      }
      if (++steps <= WATCHED_STEPS
          || Integer.bitCount(steps) == 1
          || steps == script.steps.size()) {
        watch.run();
      }
    }
    output.at("in cleanup");
    tasks.cleanup();
    drainSideEffects();
  }

  private void drainSideEffects() {
    output.at("in all");
    script.sideEffects.forEach(drain -> output.add("side effects " + ValueText.of(drain.get())));
  }

  private void findChanges(List<Map<String, String>> prepared) {
    for (int task = 0; task < prepared.size(); task++) {
      Map<String, String> before = prepared.get(task);
      unchangedFields(topology.bolts.get(task))
          .forEach(
              (name, text) -> {
                if (!text.equals(before.get(name))) {
                  changedFields.add(name);
                }
              });
    }
  }

  private Map<String, String> unchangedFields(Object bolt) {
    Map<String, String> texts = new HashMap<>();
    ValueText.fieldsOf(bolt)
        .forEach(
            (name, value) -> {
              if (!changedFields.contains(name)) {
                texts.put(name, ValueText.of(value));
              }
            });
    return texts;
  }
}
