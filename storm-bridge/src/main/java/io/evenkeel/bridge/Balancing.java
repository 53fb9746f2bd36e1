package io.evenkeel.bridge;

import io.evenkeel.bridge.internal.fields.PartFlag;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.time.Duration;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.storm.task.TopologyContext;

/** How one operator is balanced. Immutable: each method checks its value and returns a copy. */
public final class Balancing {
  private static final Balancing DEFAULTS =
      new Balancing(OperatorSettings.DEFAULTS, StateOptions.DEFAULTS);

  private static final int MAX_SHARDS = 1 << 16;
  private static final Duration MAX_HORIZON = Duration.ofDays(3650);

  private final OperatorSettings settings;
  private final PlanSettings plan;
  private final MigrationLimits limits;
  private final StateOptions stateOptions;

  private Balancing(OperatorSettings settings, StateOptions stateOptions) {
    this.settings = settings;
    this.plan = settings.plan();
    this.limits = settings.limits();
    this.stateOptions = stateOptions;
  }

  public static Balancing defaults() {
    return DEFAULTS;
  }

  /**
   * Names the fields in which an ordinary bolt keeps its state. They may be private, final,
   * transient or inherited. Each key gets its own copy of what they held after {@code prepare}, and
   * that copy moves with the key. All other fields stay with the task. Name none for a bolt without
   * state.
   */
  public Balancing keyedFields(String... names) {
    return with(
        stateOptions.withKeyedFields(
            Stream.of(names).map(Objects::requireNonNull).distinct().sorted().toList()));
  }

  /**
   * Lets an ordinary bolt's keys be split, as a {@link MergeableBolt}'s are. Each of its {@link
   * #keyedFields} needs a merge, which is associative and commutative. Every part starts with what
   * the field held after {@code prepare}, so that must count for nothing: 0 for a sum, or an empty
   * map.
   */
  public <T> Balancing merge(String field, FieldMerge<T> merge) {
    return with(
        stateOptions.withMerge(Objects.requireNonNull(field), Objects.requireNonNull(merge)));
  }

  /**
   * What {@link KeyedState#isPart} is to a {@link MergeableBolt}, for an ordinary bolt with a
   * {@link #merge}. Call it in {@code execute}, with the context that {@code prepare} was given.
   */
  public static boolean isPart(TopologyContext context) {
    return PartFlag.isRaised(context);
  }

  /**
   * Keeps one copy of the state for each of this many shards of the keys, instead of one for each
   * key. That suits state that spans keys, such as a top-N list or a sketch. Shards move as wholes,
   * so take about eight for each task.
   */
  public Balancing shards(int shards) {
    if (shards < 1 || shards > MAX_SHARDS) {
      throw new IllegalArgumentException(
          "shards must be from 1 to " + MAX_SHARDS + ", not " + shards);
    }
    return with(stateOptions.withShards(shards));
  }

  /**
   * How often {@link KeyedBolt#onInterval} is called, and a calm operator reports. Balancing does
   * not wait for it. Default: 10 seconds.
   */
  public Balancing interval(Duration interval) {
    return new Balancing(settings.withInterval(interval.toMillis()), stateOptions);
  }

  /**
   * Keeps state for this many intervals, the current one included, and then erases it. By default
   * state is kept until the bolt clears it.
   */
  public Balancing window(int intervals) {
    if (intervals < 1) {
      throw new IllegalArgumentException("the window must be 1 interval or more: " + intervals);
    }
    return with(stateOptions.withWindow(intervals));
  }

  /**
   * Erases a key's state, in the store too, once the key has had no tuple for this long. That
   * happens at an interval's end, after {@link KeyedBolt#onInterval}. By default no key expires.
   */
  public Balancing expireAfter(Duration idle) {
    if (idle.toMillis() < 1) {
      throw new IllegalArgumentException("keys must expire after 1 ms or more, not " + idle);
    }
    return with(stateOptions.withExpiry(idle.toMillis()));
  }

  /** Where state is kept. Default: {@link StateStore#memory()}. */
  public Balancing store(StateStore store) {
    return with(stateOptions.withDatabase(store.database()));
  }

  /**
   * Lets each tuple change state once, however often it is replayed within the {@link #idHorizon}.
   * These fields of each keyed input identify a tuple, and must be the same in its replay: for
   * Kafka, "topic", "partition" and "offset". It needs a database as its {@link #store}. What the
   * bolt emits for a tuple then waits for the checkpoint, and goes out again for a replay.
   */
  public Balancing exactlyOnce(String... idFields) {
    if (idFields.length == 0) {
      throw new IllegalArgumentException("exactlyOnce needs the fields that identify a tuple");
    }
    return with(
        stateOptions.withIds(
            stateOptions
                .ids()
                .withFields(
                    Stream.of(idFields)
                        .map(Objects::requireNonNull)
                        .distinct()
                        .sorted()
                        .toList())));
  }

  /**
   * For how long {@link #exactlyOnce} remembers an id. Time in which the key's worker or the store
   * is away does not count. Default: 5 minutes.
   */
  public Balancing idHorizon(Duration horizon) {
    if (horizon.compareTo(Duration.ofMillis(1)) < 0 || horizon.compareTo(MAX_HORIZON) > 0) {
      throw new IllegalArgumentException(
          "the horizon must be from 1 ms to " + MAX_HORIZON.toDays() + " days, not " + horizon);
    }
    return with(stateOptions.withIds(stateOptions.ids().withHorizon(horizon.toMillis())));
  }

  /**
   * Adds a last field of this name to each of the bolt's streams, with an id for each emitted tuple
   * that is the same in a replay. A bolt downstream names it in its own {@link #exactlyOnce}.
   */
  public Balancing emitIds(String field) {
    return with(
        stateOptions.withIds(stateOptions.ids().withOutputField(Objects.requireNonNull(field))));
  }

  /**
   * Starts with this many of the bolt's tasks active, and the others on standby for a scale-out.
   * Storm fixes the number of tasks at submission, so the bolt's parallelism is the maximum.
   */
  public Balancing activeTasks(int tasks) {
    return new Balancing(settings.withActiveTasks(tasks), stateOptions);
  }

  /** Moves keys only when asked to. */
  public Balancing manual() {
    return new Balancing(settings.manual(), stateOptions);
  }

  /** The planner, by its name on the command line. */
  public Balancing algorithm(String name) {
    Algorithm named = Algorithm.named(name);
    return with(
        new PlanSettings(named, plan.tolerance(), plan.beta(), plan.maxTableSize(), plan.degree()));
  }

  /** θ: a task may carry {@code 1 + tolerance} times the mean load. Default: 0.08. */
  public Balancing tolerance(double tolerance) {
    return with(
        new PlanSettings(
            plan.algorithm(), tolerance, plan.beta(), plan.maxTableSize(), plan.degree()));
  }

  /** β: the higher, the more a plan prefers few costly keys to small state. Default: 1.5. */
  public Balancing beta(double beta) {
    return with(
        new PlanSettings(
            plan.algorithm(), plan.tolerance(), beta, plan.maxTableSize(), plan.degree()));
  }

  /** The most keys that may live away from their homes. Default: 3,000. */
  public Balancing maxTableSize(int entries) {
    return with(
        new PlanSettings(plan.algorithm(), plan.tolerance(), plan.beta(), entries, plan.degree()));
  }

  /** R: how coarsely reports group keys; a power of two, or 0 to name them all. Default: 8. */
  public Balancing degree(int degree) {
    return with(
        new PlanSettings(
            plan.algorithm(), plan.tolerance(), plan.beta(), plan.maxTableSize(), degree));
  }

  /** How long a migration may go without progress before it aborts. Default: 10 seconds. */
  public Balancing migrationTimeout(Duration timeout) {
    return with(
        new MigrationLimits(
            timeout.toMillis(), limits.batchState(), limits.batchLoad(), limits.heldTuples()));
  }

  /**
   * The state that one batch may move, unless one key has more. Default: 128 MiB. Within that, a
   * batch takes a sixteenth of the operator's state, or 8 MiB if that is more.
   */
  public Balancing maxBatchBytes(long bytes) {
    return with(
        new MigrationLimits(
            limits.timeoutMillis(), bytes, limits.batchLoad(), limits.heldTuples()));
  }

  /** The share of the load that one batch may pause, unless one key has more. Default: 0.25. */
  public Balancing maxBatchLoad(double share) {
    return with(
        new MigrationLimits(
            limits.timeoutMillis(), limits.batchState(), share, limits.heldTuples()));
  }

  /**
   * The tuples that may wait at a task, for a pause or the store, before senders stop. Default:
   * 10,000.
   */
  public Balancing maxHeldTuples(int tuples) {
    return with(
        new MigrationLimits(
            limits.timeoutMillis(), limits.batchState(), limits.batchLoad(), tuples));
  }

  OperatorSettings settings() {
    return settings;
  }

  StateOptions keeping() {
    return stateOptions;
  }

  private Balancing with(StateOptions changed) {
    return new Balancing(settings, changed);
  }

  private Balancing with(PlanSettings changed) {
    return new Balancing(settings.with(changed), stateOptions);
  }

  private Balancing with(MigrationLimits changed) {
    return new Balancing(settings.with(changed), stateOptions);
  }
}
