package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.TaskFlag.Kind;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * An operator's {@link TaskFlag}s in one worker: those of its own tasks, and those it hears of.
 *
 * <p>Storm carries a flag only to another task. So for senders whose worker has none, the
 * coordinator passes on each worker's sum, in the name of that worker's first task.
 */
public final class OperatorFlags {
  /** Nearly every pause is over by then. A longer one is {@link Kind#STALLED}. */
  public static final long USUAL_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** How often {@link #relay} is due. The coordinator does not hear of a shorter flicker. */
  public static final long RELAY_MILLIS = 10;

  private final WorkerRoles here;
  private final boolean sendersElsewhere;
  private final Consumer<TaskFlag> peers;
  private final Consumer<? super TaskFlag> coordinator;
  private final FlagBoard congested;
  private final FlagBoard stalled;
  private final FlagBoard supplied;
  private final Map<Raised, TaskFlag> own = new LinkedHashMap<>();

  /** The sums above 0 that the coordinator was last told. */
  private final Map<Kind, Integer> relayed = new EnumMap<>(Kind.class);

  private volatile int activeTasks = Integer.MAX_VALUE;

  private record Raised(int task, Kind kind) {}

  /**
   * No flag is raised yet.
   *
   * @param senders how many the operator has in all workers
   * @param peers the way to the other workers that have tasks
   */
  public OperatorFlags(
      WorkerRoles here,
      int senders,
      TimeSource time,
      Consumer<TaskFlag> peers,
      Consumer<? super TaskFlag> coordinator) {
    this.here = here;
    this.sendersElsewhere = here.senders().size() < senders;
    this.peers = peers;
    this.coordinator = coordinator;
    this.congested = new FlagBoard(time);
    this.stalled = new FlagBoard(time);
    this.supplied = new FlagBoard(time);
  }

  /** Senders that stop here keep Storm's queues short, so markers and state do not wait in them. */
  public boolean anyCongested() {
    return congested.anyRaised();
  }

  /**
   * Whether spouts should wait. One with no max pending would otherwise fill the backlogs of all
   * tasks, where a skewed hash fills one queue, and the resets of their timeouts would swamp the
   * ackers.
   */
  public boolean allSupplied() {
    return supplied.tuples() >= activeTasks;
  }

  public boolean anyRaised() {
    return anyCongested() || anyStalled() || supplied.anyRaised();
  }

  public boolean anyStalled() {
    return stalled.anyRaised();
  }

  /** The tuples that wait for pauses which last longer than usual. */
  public long stalledTuples() {
    return stalled.tuples();
  }

  /** Whether flags come here even while the controller is away. */
  public boolean heardDirectly() {
    return !here.tasks().isEmpty();
  }

  /**
   * For a task in this worker. A new number goes out with the next repeat.
   *
   * @return whether this has raised or lowered the flag
   */
  public synchronized boolean set(TaskFlag flag) {
    Raised raised = new Raised(flag.task(), flag.kind());
    boolean changed =
        flag.waiting() > 0 ? own.put(raised, flag) == null : own.remove(raised) != null;
    if (changed) {
      announce(flag);
    }
    return changed;
  }

  public void onRouting(Routing routing) {
    activeTasks = routing.tasks();
  }

  public void onHeard(TaskFlag flag) {
    FlagBoard board =
        switch (flag.kind()) {
          case CONGESTED -> congested;
          case STALLED -> stalled;
          case SUPPLIED -> supplied;
        };
    board.set(flag.task(), flag.waiting());
  }

  /** Tells the coordinator what has changed since the last call. */
  public synchronized void relay() {
    if (!sendersElsewhere || (own.isEmpty() && relayed.isEmpty())) {
      return;
    }
    for (Kind kind : Kind.values()) {
      int told = relayed.getOrDefault(kind, 0);
      // A pause's tuples grow all the time, and the next repeat is soon enough for their number.
      if (kind == Kind.SUPPLIED ? told != waiting(kind) : (told > 0) != (waiting(kind) > 0)) {
        relay(kind);
      }
    }
  }

  private void relay(Kind kind) {
    int waiting = waiting(kind);
    if (waiting > 0) {
      relayed.put(kind, waiting);
    } else {
      relayed.remove(kind);
    }
    coordinator.accept(new TaskFlag(here.tasks().get(0), kind, waiting));
  }

  /** Due every {@link FlagBoard#REPEAT_MILLIS}. */
  public synchronized void repeat() {
    own.values().forEach(this::announce);
    List.copyOf(relayed.keySet()).forEach(this::relay);
    congested.expire();
    stalled.expire();
    supplied.expire();
  }

  private int waiting(Kind kind) {
    return own.values().stream()
        .filter(flag -> flag.kind() == kind)
        .mapToInt(TaskFlag::waiting)
        .sum();
  }

  private void announce(TaskFlag flag) {
    onHeard(flag);
    peers.accept(flag);
  }
}
