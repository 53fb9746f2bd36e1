package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IRichBolt;

/** A user's plain bolt that feeds a balanced one. */
public final class SenderBolt extends ComponentWrapper<IRichBolt> implements BridgedBolt {
  private static final long serialVersionUID = 1;

  public SenderBolt(IRichBolt inner) {
    super(inner);
  }

  @Override
  public BoltInputs start(
      Map<String, Object> conf,
      TopologyContext context,
      OutputCollector collector,
      StormExecutor executor,
      BooleanSupplier mayEmit) {
    inner.prepare(conf, context, collector);
    int limit =
        WorkerRuntime.of(context).sitesFedBy(context.getThisComponentId()).stream()
            .mapToInt(site -> site.spec().settings().limits().heldTuples())
            .max()
            .orElseThrow();
    return new SenderInputs(inner, limit);
  }

  @Override
  public void cleanup() {
    inner.cleanup();
  }
}
