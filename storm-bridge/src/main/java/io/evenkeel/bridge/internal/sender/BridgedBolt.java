package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.transport.StormExecutor;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;

/** What a {@link BridgeBolt} runs: a balanced bolt, or a plain one that sends to such. */
public interface BridgedBolt extends IComponent {
  /**
   * Takes the place of {@code prepare}.
   *
   * @param mayEmit false while the bolt is under back pressure
   */
  BoltInputs start(
      Map<String, Object> conf,
      TopologyContext context,
      OutputCollector collector,
      StormExecutor executor,
      BooleanSupplier mayEmit);

  void cleanup();
}
