package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.topology.TopologySpec;
import io.evenkeel.bridge.internal.view.RestoringHook;
import java.util.Map;
import org.apache.storm.hooks.IWorkerHook;
import org.apache.storm.task.WorkerUserContext;
import org.jspecify.annotations.Nullable;

/** Starts and stops a worker's {@link WorkerRuntime}. */
public final class BridgeHook implements IWorkerHook {
  private static final long serialVersionUID = 1;

  private final TopologySpec topologySpec;

  private transient @Nullable WorkerRuntime runtime;

  public BridgeHook(TopologySpec topologySpec) {
    this.topologySpec = topologySpec;
  }

  @Override
  public void start(Map<String, Object> conf, WorkerUserContext context) {
    runtime = new WorkerRuntime(topologySpec, conf, context);
    context.setResource(WorkerRuntime.RESOURCE, runtime);
    RestoringHook.enlist(conf);
  }

  @Override
  public void shutdown() {
    if (runtime != null) {
      runtime.close();
    }
  }
}
