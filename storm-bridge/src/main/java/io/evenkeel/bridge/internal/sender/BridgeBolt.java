package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.bridge.internal.worker.InputQueue;
import io.evenkeel.bridge.internal.worker.ShutdownDeadline;
import io.evenkeel.bridge.internal.worker.TaskMailbox;
import io.evenkeel.bridge.internal.worker.WakeSpout;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.tuple.Tuple;
import org.slf4j.LoggerFactory;

/**
 * Wraps each bolt that takes part in migrations, as a sender, as a balanced operator, or as both.
 * It works the task's mailbox between tuples, and brings back pressure.
 *
 * <p>A bolt cannot refuse a tuple. While it is saturated, inputs go to a backlog, where they are
 * kept from timing out. Only when that is full too does the executor stop, and Storm's queues fill.
 */
public final class BridgeBolt extends ComponentWrapper<IRichBolt> implements IRichBolt {
  /** The task data under which a balanced bolt leaves its own test for saturation. */
  public static final String SATURATED = "evenkeel-saturated";

  /** The task data under which it finds how many tuples wait for it. */
  public static final String QUEUED = "evenkeel-queued";

  private static final long serialVersionUID = 1;

  private transient TaskMailbox mailbox;
  private transient HoldingBoltCollector collector;
  private transient List<TaskMailbox> siblings;
  private transient BooleanSupplier taskSaturated;
  private transient Queue<Tuple> backlog;
  private transient int maxBacklog;
  private transient ShutdownDeadline shutdown;
  private transient Lock inUse;

  public BridgeBolt(IRichBolt inner) {
    super(inner);
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context, OutputCollector storm) {
    StormSettings.check(conf);
    WorkerRuntime runtime = WorkerRuntime.of(context);
    mailbox = runtime.mailbox(context.getThisTaskId());
    shutdown = runtime.grace();
    inUse = new ReentrantLock();
    Optional<InputQueue> queue = InputQueue.of(storm, context);
    queue.ifPresent(found -> mailbox.install(found::wake));
    collector = new HoldingBoltCollector(context, storm);
    siblings = joinSiblings(context, mailbox);
    backlog = new ArrayDeque<>();
    maxBacklog =
        runtime.sitesFedBy(context.getThisComponentId()).stream()
            .mapToInt(site -> site.spec().settings().limits().heldTuples())
            .max()
            .orElse(MigrationLimits.DEFAULTS.heldTuples());
    mailbox.every(StormSettings.keepAliveMillis(conf), this::keepAlive);
    IntSupplier queued =
        () -> queue.map(InputQueue::size).orElse(0) / siblings.size() + backlog.size();
    context.setTaskData(QUEUED, queued);
    inner.prepare(conf, context, new OutputCollector(collector));
    taskSaturated =
        context.getTaskData(SATURATED) instanceof BooleanSupplier test ? test : () -> false;
  }

  @Override
  public void execute(Tuple input) {
    if (!inUse.tryLock()) {
      return;
    }
    try {
      handle(input);
    } finally {
      inUse.unlock();
    }
  }

  /**
   * Storm calls this on another thread, 100 ms after it has interrupted the executor's, which may
   * still be working through its queue. So it takes the task for good.
   */
  @Override
  public void cleanup() {
    try {
      if (!inUse.tryLock(shutdown.leftNanos(), TimeUnit.NANOSECONDS)) {
        LoggerFactory.getLogger(BridgeBolt.class).warn("A bolt is cleaned up while it still runs");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    inner.cleanup();
  }

  private void handle(Tuple input) {
    mailbox.attend(true);
    long delivered = mailbox.delivered();
    mailbox.work();
    if (input.getSourceStreamId().equals(WakeSpout.STREAM)) {
      mailbox.onWoken();
      drainBacklog();
    } else if (backlog.isEmpty() && !saturated()) {
      inner.execute(input);
    } else {
      backlog.add(input);
      drainBacklog();
      if (mailbox.delivered() == delivered) {
        awaitRoom();
      }
    }
    mailbox.attend(false);
    mailbox.work();
    drainBacklog();
  }

  private boolean saturated() {
    return taskSaturated.getAsBoolean() || collector.outlets().saturated();
  }

  private void drainBacklog() {
    while (!backlog.isEmpty() && !saturated()) {
      inner.execute(backlog.remove());
      mailbox.work();
    }
  }

  /**
   * The other tasks of this executor stand still too, and the migration may need them.
   *
   * <p>Any instruction ends the wait, at the price of one more tuple in the backlog: it may have
   * sent a marker to a full queue, and Storm delivers that only once the bolt has returned.
   */
  private void awaitRoom() {
    long delivered = deliveredToSiblings();
    while (backlog.size() >= maxBacklog && deliveredToSiblings() == delivered) {
      siblings.forEach(sibling -> sibling.attend(true));
      pause();
      siblings.forEach(TaskMailbox::work);
      drainBacklog();
    }
    siblings.forEach(sibling -> sibling.attend(false));
  }

  private long deliveredToSiblings() {
    return siblings.stream().mapToLong(TaskMailbox::delivered).sum();
  }

  private void keepAlive() {
    collector.keepAlive();
    backlog.forEach(collector::resetTimeout);
  }
}
