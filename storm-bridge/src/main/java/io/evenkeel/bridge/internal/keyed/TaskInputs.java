package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.sender.BoltInputs;
import io.evenkeel.bridge.internal.transport.ControlTuples;
import io.evenkeel.bridge.internal.worker.OperatorBacklogs;
import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.task.TaskFlagRaiser;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.task.state.TupleBacklog;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import io.evenkeel.protocol.internal.worker.TaskTimer;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.utils.TupleUtils;

/** Drives a {@link TaskMachine} with what Storm and the task's mailbox bring. */
final class TaskInputs implements BoltInputs, ControlTuples.Listener, TaskTimer {
  /** How soon to look again whether back pressure is over. */
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private static final int MAX_SIDE_INPUTS = 10_000;

  private static final long SHORTEST_POLL_NANOS = 100_000;
  private static final long LONGEST_POLL_NANOS = 500_000;

  private final int task;
  private final TaskMachine<Tuple, Object> machine;
  private final OperatorFlags flags;
  private final TaskFlagRaiser raiser;
  private final OperatorBacklogs backlogs;
  private final KeyedInputs keyed;
  private final PeerLink peers;
  private final BoltRunner runner;
  private final BooleanSupplier mayEmit;
  private final Queue<SideInput> sideInputs = new ArrayDeque<>();

  private record SideInput(Tuple tuple, TupleBacklog<Tuple, Object>.Place place) {}

  TaskInputs(
      int task,
      TaskMachine<Tuple, Object> machine,
      OperatorContext site,
      KeyedInputs keyed,
      PeerLink peers,
      BoltRunner runner,
      BooleanSupplier mayEmit) {
    this.task = task;
    this.machine = machine;
    this.flags = site.flags();
    this.raiser = new TaskFlagRaiser(task, machine, TimeSource.SYSTEM, flags::set);
    this.backlogs = site.backlogs();
    this.keyed = keyed;
    this.peers = peers;
    this.runner = runner;
    this.mayEmit = mayEmit;
  }

  @Override
  public boolean takeIn(Tuple input, boolean atOnce) {
    if (keyed.includes(input)) {
      runner.onArrival(input);
      return machine.onTuple(input, atOnce && sideInputs.isEmpty());
    }
    if (ControlTuples.isControl(input)) {
      ControlTuples.read(input, this);
    } else if (TupleUtils.isTick(input)) {
      runner.onTaskTick(input);
    } else {
      sideInputs.add(new SideInput(input, machine.backlog().placeBehind(unrouted())));
    }
    return false;
  }

  @Override
  public boolean canExecute() {
    return machine.canApply() || sideInputIsNext();
  }

  @Override
  public void executeNext() {
    if (sideInputIsNext()) {
      runner.onSideInput(sideInputs.remove().tuple());
    } else {
      machine.applyNext();
    }
  }

  /** A place is never reached if tuples that waited for the routing prove to be another task's. */
  private boolean sideInputIsNext() {
    return !sideInputs.isEmpty()
        && (sideInputs.element().place().reached()
            || (machine.backlog().isEmpty() && unrouted() == 0));
  }

  private int unrouted() {
    return machine.hasRouting() ? 0 : machine.heldCount();
  }

  @Override
  public boolean looksAhead() {
    return machine.looksAhead();
  }

  @Override
  public boolean full() {
    return machine.full() || sideInputs.size() >= MAX_SIDE_INPUTS;
  }

  /** That adds a sixth of a tuple's own time to its latency, on average, and at most 0.25 ms. */
  @Override
  public long idlePollNanos() {
    long nanos = machine.typicalNanos() / 3;
    return nanos < SHORTEST_POLL_NANOS ? 0 : Math.min(nanos, LONGEST_POLL_NANOS);
  }

  @Override
  public void onTurn(boolean resetsBehind) {
    int backlog = machine.backlogForSenders();
    if (backlog >= 0) {
      backlogs.set(task, backlog);
    }
    raiser.onTurn(resetsBehind);
  }

  @Override
  public Stream<Tuple> waiting() {
    return Stream.concat(machine.waiting(), sideInputs.stream().map(SideInput::tuple));
  }

  @Override
  public void onMarker(SwitchMarker marker) {
    machine.onMarker(marker);
  }

  @Override
  public void onFlag(TaskFlag flag) {
    flags.onHeard(flag);
  }

  @Override
  public void onBacklog(int other, int waiting) {
    backlogs.board().set(other, waiting);
  }

  @Override
  public void onPeerMessage(ByteSource message, byte[] bulk) {
    peers.onReceived(message, bulk);
  }

  @Override
  public long delayNanos() {
    return mayEmit.getAsBoolean()
        ? machine.delayNanos(true)
        : Math.min(RETRY_NANOS, machine.delayNanos(false));
  }

  @Override
  public void onTime() {
    machine.onTime(mayEmit.getAsBoolean());
  }
}
