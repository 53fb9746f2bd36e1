package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.bridge.internal.transport.ControlTuples;
import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.view.SkippingHook;
import io.evenkeel.bridge.internal.worker.ShutdownDeadline;
import io.evenkeel.bridge.internal.worker.TaskMailbox;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.worker.TimeSource;
import io.evenkeel.protocol.internal.worker.TimeoutResets;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.tuple.Tuple;
import org.slf4j.LoggerFactory;

/**
 * Wraps each bolt that takes part in migrations, as a sender, as a balanced operator, or as both.
 * It decides when to take input from Storm and when to execute it, and works the mailbox in
 * between.
 */
public final class BridgeBolt extends ComponentWrapper<BridgedBolt> implements IRichBolt {
  private static final long serialVersionUID = 1;

  private transient TopologyContext context;

  /** By then Storm would have slowed its own polling. */
  private static final long LONGEST_IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private transient TaskMailbox mailbox;
  private transient StormExecutor executor;
  private transient SenderRouter router;
  private transient BoltInputs inputs;
  private transient TimeoutResets<Long> resets;
  private transient List<BridgeBolt> siblings;
  private transient ShutdownDeadline shutdown;
  private transient Thread thread;
  private transient boolean batching;
  private transient boolean acking;
  private transient volatile boolean closing;

  public BridgeBolt(BridgedBolt inner) {
    super(inner);
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector storm) {
    StormSettings.check(conf);
    this.context = context;
    WorkerRuntime runtime = WorkerRuntime.of(context);
    mailbox = runtime.mailbox(context.getThisTaskId());
    shutdown = runtime.grace();
    thread = Thread.currentThread();
    batching = StormSettings.transferBatch(conf) > 1;
    acking = StormSettings.acking(conf);
    executor = StormExecutor.of(storm, context);
    router = new SenderRouter(conf, context, executor);
    siblings = joinSiblings(context, this);
    OutputCollector collector =
        new OutputCollector(storm) {
          @Override
          public List<Integer> emit(String stream, Collection<Tuple> anchors, List<Object> values) {
            return router.mayEmit()
                ? storm.emit(stream, anchors, values)
                : router.guarded(() -> storm.emit(stream, anchors, values));
          }
        };
    inputs = inner.start(conf, context, collector, executor, this::mayEmit);
    resets =
        new TimeoutResets<>(
            StormSettings.messageTimeoutMillis(conf),
            TimeSource.SYSTEM,
            this::waitingTrees,
            executor::resetTimeouts,
            executor::resetting);
    mailbox.register(resets);
    mailbox.wakeThrough(executor);
  }

  @Override
  public void execute(Tuple input) {
    endIfClosing();
    boolean more = mailbox.work();
    boolean control = ControlTuples.isControl(input);
    boolean woken = control && ControlTuples.isWake(input);
    if (woken) {
      mailbox.onWoken();
      more = true;
    } else {
      more |= !inputs.takeIn(input, !inputs.looksAhead() && !router.stopped());
    }
    if (more || (acking && executor.blocked())) {
      mailbox.enter();
      // Tasks that share an executor would each yield to the other's wake, and none would execute.
      run(woken && siblings.size() > 1);
      idle(woken);
      mailbox.leave(inputs.canExecute());
    }
    if (control) {
      SkippingHook.skipNext(context);
    }
  }

  /**
   * Storm calls this on another thread, 100 ms after it has interrupted the executor's, which may
   * still be working through its queue. So it ends that thread first.
   */
  @Override
  public void cleanup() {
    closing = true;
    mailbox.wake();
    try {
      TimeUnit.NANOSECONDS.timedJoin(thread, shutdown.leftNanos());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (thread.isAlive()) {
      LoggerFactory.getLogger(BridgeBolt.class).warn("A bolt is cleaned up while it still runs");
    }
    inner.cleanup();
  }

  /** Executes waiting inputs, until Storm has more to take in or there is nothing to do. */
  private void run(boolean oneFirst) {
    boolean mayYield = !oneFirst;
    while (true) {
      endIfClosing();
      takeTurn();
      if (mustStay()) {
        awaitRoom();
        continue;
      }
      boolean runnable = inputs.canExecute() && !router.stopped();
      if (!inputs.full() && (executor.blocked() || !runnable || (mayYield && hasInputToTake()))) {
        // Storm calls again for what is in its queue, unless that is a flush or another task's.
        // But it would never get past these wakes to its overflow.
        boolean mayNotCall = (batching || siblings.size() > 1) && !executor.overflowed();
        if (runnable && (executor.blocked() || mayNotCall)) {
          mailbox.wake();
        }
        return;
      }
      if (runnable && !executor.blocked()) {
        inputs.executeNext();
        mayYield = true;
      } else {
        awaitRoom();
      }
    }
  }

  /**
   * Storm polls an idle bolt's queue some 20,000 times a second, and tasks that are idle between
   * slow tuples then take more processor time than all else. So this polls more slowly in its
   * place, within a wake's call, which Storm does not count towards the latency of the user's
   * streams.
   */
  private void idle(boolean woken) {
    long pollNanos = inputs.idlePollNanos();
    if (pollNanos == 0
        || siblings.size() > 1
        || inputs.canExecute()
        || executor.blocked()
        || executor.queued() > 0) {
      return;
    }
    if (!woken) {
      mailbox.wake();
      return;
    }
    long begun = System.nanoTime();
    while (executor.queued() == 0
        && !executor.blocked()
        && System.nanoTime() - begun < LONGEST_IDLE_NANOS
        && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(pollNanos);
      if (mailbox.work()) {
        run(false);
      }
    }
  }

  /** Storm sends no waiting reset, nor calls a blocked executor whose tuples need the next. */
  private boolean mustStay() {
    return executor.resetting()
        || (acking && executor.blocked() && siblings.stream().anyMatch(BridgeBolt::keepsTuples));
  }

  private boolean keepsTuples() {
    return inputs.canExecute() || inputs.waiting().findAny().isPresent();
  }

  private boolean hasInputToTake() {
    return inputs.looksAhead() && executor.queued() > 0;
  }

  /**
   * The other tasks of this executor stand still too, and what this one waits for may need them.
   */
  private void awaitRoom() {
    pause();
    for (BridgeBolt sibling : siblings) {
      sibling.takeTurn();
      sibling.executor.flush();
    }
  }

  private void takeTurn() {
    mailbox.work();
    inputs.onTurn(resets.behind());
  }

  private boolean mayEmit() {
    return !router.stopped() && !executor.blocked();
  }

  private List<Long> waitingTrees() {
    return inputs
        .waiting()
        .flatMap(tuple -> tuple.getMessageId().getAnchors().stream())
        .distinct()
        .toList();
  }

  private void endIfClosing() {
    if (closing) {
      throw shuttingDown();
    }
  }
}
