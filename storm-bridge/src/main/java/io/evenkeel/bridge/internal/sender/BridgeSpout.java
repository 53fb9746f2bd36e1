package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.bridge.internal.worker.TaskMailbox;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IRichSpout;

/** Makes a spout a sender. Its back pressure is simply not to ask the spout for tuples. */
public final class BridgeSpout extends ComponentWrapper<IRichSpout> implements IRichSpout {
  private static final long serialVersionUID = 1;
  private static final long LINGER_SECONDS = 10;

  private transient TaskMailbox mailbox;
  private transient HoldingSpoutCollector collector;
  private transient List<TaskMailbox> siblings;
  private transient boolean acking;
  private transient int maxPending;

  public BridgeSpout(IRichSpout inner) {
    super(inner);
  }

  @Override
  public void open(Map<String, Object> conf, TopologyContext context, SpoutOutputCollector storm) {
    StormSettings.check(conf);
    mailbox = WorkerRuntime.of(context).mailbox(context.getThisTaskId());
    collector = new HoldingSpoutCollector(context, storm);
    siblings = joinSiblings(context, mailbox);
    acking = StormSettings.acking(conf);
    maxPending = acking ? StormSettings.maxPending(conf) : 0;
    inner.open(conf, context, new SpoutOutputCollector(collector));
  }

  @Override
  public void nextTuple() {
    mailbox.work();
    if (!collector.outlets().saturated() && !atMaxPending()) {
      inner.nextTuple();
    }
  }

  @Override
  public void ack(Object id) {
    if (!(id instanceof HeldMessage held)) {
      inner.ack(id);
    } else if (held.ack()) {
      inner.ack(held.id());
    }
    workAtMaxPending();
  }

  @Override
  public void fail(Object id) {
    if (!(id instanceof HeldMessage held)) {
      inner.fail(id);
    } else if (held.fail()) {
      inner.fail(held.id());
    }
    workAtMaxPending();
  }

  @Override
  public void activate() {
    inner.activate();
  }

  /** Storm will not call again until it reactivates the spout, so see the migration out first. */
  @Override
  public void deactivate() {
    inner.deactivate();
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(LINGER_SECONDS);
    siblings.forEach(TaskMailbox::work);
    while (collector.outlets().migrating() && System.nanoTime() - deadline < 0) {
      pause();
      siblings.forEach(TaskMailbox::work);
    }
  }

  @Override
  public void close() {
    inner.close();
  }

  /** Held tuples count as pending, or their release could swamp a task until tuples time out. */
  private boolean atMaxPending() {
    return maxPending > 0
        && collector.heldTrees() > 0
        && collector.getPendingCount() >= (long) maxPending * siblings.size();
  }

  /** At max pending Storm calls only for acks. With no ackers it calls those from inside emit. */
  private void workAtMaxPending() {
    if (acking) {
      mailbox.work();
    }
  }
}
