package io.evenkeel.bridge.internal.builder;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.MergeableBolt;
import io.evenkeel.bridge.internal.fields.FieldsRunner;
import io.evenkeel.bridge.internal.fields.KeyedFields;
import io.evenkeel.bridge.internal.keyed.BoltRunner;
import io.evenkeel.bridge.internal.keyed.KeyedBoltRunner;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.keyed.StatefulAdapter;
import io.evenkeel.bridge.internal.window.WindowRunner;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.storm.coordination.BatchBoltExecutor;
import org.apache.storm.coordination.CoordinatedBolt;
import org.apache.storm.state.KeyValueState;
import org.apache.storm.state.State;
import org.apache.storm.task.ShellBolt;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.topology.IStatefulBolt;
import org.apache.storm.topology.IWindowedBolt;
import org.apache.storm.trident.topology.TridentBoltExecutor;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/** Chooses how a user's bolt runs. A refusal's message goes on from the bolt's name. */
public final class BoltKinds {
  private BoltKinds() {}

  /**
   * Checks the bolt now, and answers what starts it on a task.
   *
   * @throws IllegalArgumentException if the bolt cannot run, or not with these options
   */
  public static BoltRunner.Factory runnerFor(Object bolt, StateOptions options) {
    refuseIf(bolt instanceof ShellBolt, "is a shell bolt, whose state is in another process");
    refuseIf(
        bolt instanceof TridentBoltExecutor
            || bolt instanceof CoordinatedBolt
            || bolt instanceof BatchBoltExecutor,
        "belongs to Trident or DRPC, which count the tuples of a batch for each task, so none may"
            + " move");
    checkMerges(bolt, options);
    if (bolt instanceof IWindowedBolt windowed) {
      refuseIf(
          options.ids().exactlyOnce(),
          "is a windowed bolt, so it cannot be exactlyOnce: after a crash its windows are rebuilt"
              + " from replays");
      return WindowRunner.factory(windowed, options);
    } else if (bolt instanceof KeyedBolt<?> keyed) {
      return keyedRunner(keyed, options);
    } else if (bolt instanceof IStatefulBolt<?> stateful
        && (options.keyedFields() == null || !(bolt instanceof IRichBolt))) {
      return keyedRunner(adapt(stateful), options);
    }
    refuseIf(
        !(bolt instanceof IRichBolt || bolt instanceof IBasicBolt),
        "is a " + bolt.getClass().getName() + ", which is no kind of bolt that Evenkeel knows");
    refuseIf(
        options.window() > 0,
        "cannot have a window of intervals, which is for a KeyedBolt. Use expireAfter");
    List<String> names = options.keyedFields();
    if (names == null) {
      throw new IllegalArgumentException(
          "needs Balancing.keyedFields, with the fields that hold its state, or with none if it has"
              + " none. "
              + KeyedFields.describe(bolt.getClass()));
    }
    var unused = new KeyedFields(bolt.getClass(), names);
    IComponent ordinary = (IComponent) bolt;
    return setup -> new FieldsRunner(ordinary, setup);
  }

  /** Whether its keys may be split. */
  public static boolean merges(Object bolt, StateOptions options) {
    return bolt instanceof MergeableBolt || !options.merges().isEmpty();
  }

  /** Why the bolt cannot have an {@code allGrouping} input; null if it can. */
  public static @Nullable String sideInputProblem(Object bolt) {
    if (bolt instanceof IWindowedBolt) {
      return "but a window holds only the tuples of its own shard";
    }
    return takesSideInputs(bolt) ? null : "so it must override onSideInput";
  }

  private static void checkMerges(Object bolt, StateOptions options) {
    if (options.merges().isEmpty()) {
      return;
    }
    refuseIf(
        bolt instanceof IWindowedBolt,
        "is a windowed bolt, whose windows hold tuples, so it takes no merge");
    refuseIf(
        bolt instanceof KeyedBolt,
        "has no keyed fields to merge. Let it extend MergeableBolt instead");
    List<String> merged = options.merges().keySet().stream().sorted().toList();
    List<String> keyed = Objects.requireNonNullElse(options.keyedFields(), List.of());
    refuseIf(
        !merged.equals(keyed),
        "has merges for %s, but needs one for each of its keyed fields, %s"
            .formatted(merged, keyed));
  }

  private static boolean takesSideInputs(Object bolt) {
    try {
      return !(bolt instanceof KeyedBolt)
          || bolt.getClass()
                  .getMethod("onSideInput", Tuple.class, BasicOutputCollector.class)
                  .getDeclaringClass()
              != KeyedBolt.class;
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
  }

  private static BoltRunner.Factory keyedRunner(KeyedBolt<?> bolt, StateOptions options) {
    refuseIf(
        options.keyedFields() != null || options.shards() > 0,
        "is handed its state for each key, so it takes neither keyedFields nor shards");
    return setup -> new KeyedBoltRunner<>(bolt, setup);
  }

  @SuppressWarnings("unchecked")
  private static KeyedBolt<?> adapt(IStatefulBolt<?> bolt) {
    refuseIf(
        Stream.of(bolt.getClass().getMethods())
            .filter(
                method ->
                    method.getName().equals("initState")
                        && method.getParameterCount() == 1
                        && !method.isBridge())
            .map(method -> method.getParameterTypes()[0])
            .anyMatch(
                type ->
                    State.class.isAssignableFrom(type)
                        && !type.isAssignableFrom(KeyValueState.class)),
        "is a stateful bolt whose state is no KeyValueState, so it cannot be split by key");
    return new StatefulAdapter<>((IStatefulBolt<KeyValueState<Object, Object>>) bolt);
  }

  private static void refuseIf(boolean refused, String problem) {
    if (refused) {
      throw new IllegalArgumentException(problem);
    }
  }
}
