package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.TaskMailbox;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IRichSpout;

/**
 * Wraps each spout whose tuples reach a balanced operator, straight or through bolts. Its back
 * pressure is simply not to ask the spout for tuples.
 */
public final class BridgeSpout extends ComponentWrapper<IRichSpout> implements IRichSpout {
  private static final long serialVersionUID = 1;

  private transient TaskMailbox mailbox;
  private transient SenderRouter router;
  private transient PendingAllowance allowance;
  private transient SpoutRamp ramp;
  private transient OperatorFlags[] downstream;
  private transient boolean acking;

  public BridgeSpout(IRichSpout inner) {
    super(inner);
  }

  @Override
  public void open(Map<String, Object> conf, TopologyContext context, SpoutOutputCollector storm) {
    StormSettings.check(conf);
    WorkerRuntime runtime = WorkerRuntime.of(context);
    StormExecutor executor = StormExecutor.of(storm, context);
    mailbox = runtime.mailbox(context.getThisTaskId());
    router = new SenderRouter(conf, context, executor);
    acking = StormSettings.acking(conf);
    ramp = new SpoutRamp(TimeSource.SYSTEM);
    runtime.onEachTick(router::standIn);
    List<OperatorFlags> flags = runtime.flagsBehindBolts(context.getThisComponentId());
    downstream =
        Stream.concat(
                runtime.sitesFedBy(context.getThisComponentId()).stream()
                    .map(OperatorContext::flags),
                flags.stream())
            .distinct()
            .toArray(OperatorFlags[]::new);
    List<PendingAllowance> siblings = joinSiblings(context, new PendingAllowance(executor, flags));
    allowance = siblings.get(0);
    allowance.add(router.senders());
    if (siblings.size() == 1) {
      runtime.onEachTick(allowance::onTick);
    }
    SpoutOutputCollector guarded =
        new SpoutOutputCollector(storm) {
          @Override
          public List<Integer> emit(String stream, List<Object> values, Object messageId) {
            ramp.onEmit();
            return router.mayEmit()
                ? storm.emit(stream, values, messageId)
                : router.guarded(() -> storm.emit(stream, values, messageId));
          }

          @Override
          public void emitDirect(int task, String stream, List<Object> values, Object messageId) {
            ramp.onEmit();
            storm.emitDirect(task, stream, values, messageId);
          }
        };
    // Storm's shorter forms of emit go straight to a collector's delegate, past any override.
    inner.open(conf, context, new SpoutOutputCollector(guarded));
    // Storm activates it next, unless the topology has been deactivated meanwhile.
    router.setCalledByStorm(false);
  }

  @Override
  public void nextTuple() {
    mailbox.work();
    if (!router.stopped() && !allowance.lifted() && tuplesWanted()) {
      inner.nextTuple();
    }
  }

  @Override
  public void ack(Object id) {
    inner.ack(id);
    workAtMaxPending();
  }

  @Override
  public void fail(Object id) {
    inner.fail(id);
    workAtMaxPending();
  }

  @Override
  public void activate() {
    router.setCalledByStorm(true);
    inner.activate();
  }

  @Override
  public void deactivate() {
    inner.deactivate();
    router.setCalledByStorm(false);
  }

  @Override
  public void close() {
    inner.close();
  }

  /** If not, more would only wait, some in Storm's queues where their timeouts cannot be reset. */
  private boolean tuplesWanted() {
    boolean supplied = false;
    for (OperatorFlags flags : downstream) {
      if (flags.anyCongested()) {
        return false;
      }
      supplied |= flags.allSupplied();
    }
    return ramp.allows(supplied);
  }

  /** At max pending Storm calls only for acks. With no ackers it calls those from inside emit. */
  private void workAtMaxPending() {
    if (acking && router.mayEmit()) {
      mailbox.work();
    }
  }
}
