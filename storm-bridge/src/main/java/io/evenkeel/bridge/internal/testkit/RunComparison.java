package io.evenkeel.bridge.internal.testkit;

import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.protocol.internal.key.Key;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.storm.topology.IWindowedBolt;

/** Compares a plain run with one under migrations, and looks for the cause of a difference. */
public final class RunComparison {
  private static final int SHOWN = 5;
  private static final int MOST_CHARACTERS = 400;

  private final CheckScript script;
  private final StateOptions options;
  private final List<String> named;
  private final CheckRun plain;

  public RunComparison(CheckScript script, StateOptions options) {
    this.script = script;
    this.options = options;
    this.named = Objects.requireNonNullElse(options.keyedFields(), List.of());
    this.plain = CheckRun.plain(script, options);
  }

  public void verify() {
    CheckRun moving = CheckRun.moving(script, options);
    if (agrees(moving)) {
      requireTellingInput();
      return;
    }
    CheckRun again = CheckRun.plain(script, options);
    if (!agrees(again)) {
      throw new AssertionError(
          "Two plain runs of the bolt differ, so nothing can be compared. Leave out times and random values with ignoring(...), and reset static fields in sideEffects(...)."
              + differences("Only in the first", plain, again)
              + differences("Only in the second", again, plain));
    }
    throw new AssertionError(
        "%s does something else when its keys move. %s"
                .formatted(script.bolt.getClass().getName(), cause())
            + (moving.failure == null ? differences("Only plainly", plain, moving) : "")
            + differences("Only under migrations", moving, plain),
        moving.failure);
  }

  /** A check that could not have failed must not pass. */
  private void requireTellingInput() {
    if (!plain.output.emitted() && script.sideEffects.isEmpty()) {
      throw new AssertionError(
          "The bolt emitted nothing, so there is nothing to compare. Send more tuples, let time pass with elapse(...), or compare its sideEffects(...)");
    }
    Set<Key> seen = new HashSet<>();
    for (CheckScript.Step step : script.steps) {
      if (step instanceof CheckScript.Send send
          ? send.source().key() != null
              && !seen.add(Key.of(script.keysOf(send.source()).keyOf(send.values())))
          : !seen.isEmpty()) {
        return;
      }
    }
    throw new AssertionError(
        "No key was used after it had moved. Send a key twice, or let time pass with elapse(...)");
  }

  private String cause() {
    List<String> suspects =
        plain.changedFields.stream().filter(field -> !named.contains(field)).toList();
    boolean takesFields = options.keyedFields() != null || script.bolt instanceof IWindowedBolt;
    List<String> missing = takesFields ? missingAmong(suspects) : List.of();
    if (!missing.isEmpty()) {
      return "Add " + missing + " to keyedFields: it then does the same.";
    }
    return (suspects.isEmpty()
            ? ""
            : "The fields " + suspects + " change, and stay behind when a key moves. ")
        + (takesFields && options.shards() == 0
            ? "If its state spans keys, as a total or a top-N list does, it needs shards. "
            : "")
        + "State in a static field, or state that the codec cannot carry, is another cause.";
  }

  /** Fields that end the difference, and of which none can be spared. Empty if it finds none. */
  private List<String> missingAmong(List<String> suspects) {
    // Naming a field can also break the bolt, as with a client that counts its calls.
    Stream<List<String>> allButOne = suspects.stream().map(spared -> without(suspects, spared));
    List<String> missing =
        Stream.of(suspects.stream().map(List::of), Stream.of(suspects), allButOne)
            .flatMap(choices -> choices)
            .distinct()
            .filter(this::agreesWith)
            .findFirst()
            .orElse(List.of());
    for (String field : missing) {
      if (agreesWith(without(missing, field))) {
        missing = without(missing, field);
      }
    }
    return missing;
  }

  private static List<String> without(List<String> fields, String spared) {
    return fields.stream().filter(field -> !field.equals(spared)).toList();
  }

  private boolean agreesWith(List<String> more) {
    return !more.isEmpty()
        && agrees(
            CheckRun.moving(
                script,
                options.withKeyedFields(Stream.concat(named.stream(), more.stream()).toList())));
  }

  /** Order does not count: Storm keeps none between the tasks of a bolt either. */
  private boolean agrees(CheckRun other) {
    return onlyIn(plain, other).isEmpty() && onlyIn(other, plain).isEmpty();
  }

  private static List<String> onlyIn(CheckRun run, CheckRun other) {
    List<String> surplus = new ArrayList<>();
    run.output.actions.forEach(
        (action, steps) ->
            steps.stream()
                .skip(other.output.actions.getOrDefault(action, List.of()).size())
                .forEach(step -> surplus.add(cut(step) + ": " + cut(action))));
    return surplus;
  }

  private static String differences(String title, CheckRun run, CheckRun other) {
    List<String> surplus = onlyIn(run, other);
    return surplus.isEmpty()
        ? ""
        : surplus.stream()
            .limit(SHOWN)
            .collect(
                Collectors.joining(
                    "\n  ",
                    "\n" + title + ":\n  ",
                    surplus.size() > SHOWN ? "\n  and " + (surplus.size() - SHOWN) + " more" : ""));
  }

  private static String cut(String text) {
    return text.length() > MOST_CHARACTERS ? text.substring(0, MOST_CHARACTERS) + "..." : text;
  }
}
