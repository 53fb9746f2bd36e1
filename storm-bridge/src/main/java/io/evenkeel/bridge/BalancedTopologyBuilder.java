package io.evenkeel.bridge;

import io.evenkeel.bridge.internal.builder.TopologyRewriter;
import io.evenkeel.bridge.internal.keyed.KeyedExecutor;
import io.evenkeel.bridge.internal.keyed.StatefulAdapter;
import io.evenkeel.bridge.internal.sender.BridgeBolt;
import io.evenkeel.bridge.internal.topology.StormSettings;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.state.KeyValueState;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.IStatefulBolt;
import org.apache.storm.topology.TopologyBuilder;

/**
 * A {@link TopologyBuilder} that also takes {@link KeyedBolt}s. Declare their inputs with {@code
 * fieldsGrouping}, as before; {@link #createTopology()} puts Evenkeel's routing in its place.
 *
 * <pre>{@code
 * BalancedTopologyBuilder builder = new BalancedTopologyBuilder("http://controller:7420");
 * builder.setSpout("words", new WordSpout(), 3);
 * builder.setBolt("count", new CountBolt(), 15).fieldsGrouping("words", new Fields("word"));
 * }</pre>
 */
public class BalancedTopologyBuilder extends TopologyBuilder {
  private final List<URI> controllers;
  private final Map<String, OperatorSettings> operators = new TreeMap<>();
  private ControllerCredentials credentials = ControllerCredentials.NONE;

  /**
   * Starts a topology whose workers connect to the given controller.
   *
   * @param controllers the URL of a controller node, or several with commas between
   */
  public BalancedTopologyBuilder(String controllers) {
    this.controllers = ControllerUrls.parse(controllers);
  }

  /**
   * Gives workers the controller's token, in place of {@code EVENKEEL_TOKEN} in their environment.
   * It travels in the topology's code, and is in no configuration or log.
   */
  public void setToken(String token) {
    credentials = credentials.withToken(token);
  }

  /**
   * Makes workers trust an {@code https} controller by these certificates, in place of {@code
   * EVENKEEL_CA_FILE} in their environment or the JVM's trust store.
   *
   * @param pemFile read now, so the workers' machines need no copy
   */
  public void setTrustedCertificates(Path pemFile) {
    credentials = credentials.trusting(pemFile);
  }

  /** Adds a balanced bolt with the default settings. */
  public BoltDeclarer setBolt(String id, KeyedBolt<?> bolt, Number parallelismHint) {
    return setBolt(id, bolt, parallelismHint, Balancing.defaults());
  }

  /** Adds a balanced bolt. */
  public BoltDeclarer setBolt(
      String id, KeyedBolt<?> bolt, Number parallelismHint, Balancing balancing) {
    BoltDeclarer declarer =
        setBolt(
            id, new BridgeBolt(new KeyedExecutor<>(bolt, balancing.keeping())), parallelismHint);
    operators.put(id, balancing.settings());
    return declarer;
  }

  /**
   * Adds one of Storm's stateful bolts as a balanced bolt. While it executes a tuple it may use the
   * state of that tuple's grouping key; any other use of the state throws. Its state is in the
   * {@linkplain Balancing#store store}, not with Storm's state provider, and it gets no calls to
   * {@code prePrepare}, {@code preCommit} or {@code preRollback}.
   */
  public <K, V> BoltDeclarer setBolt(
      String id,
      IStatefulBolt<KeyValueState<K, V>> bolt,
      Number parallelismHint,
      Balancing balancing) {
    return setBolt(id, new StatefulAdapter<>(bolt), parallelismHint, balancing);
  }

  /**
   * Builds the topology.
   *
   * @throws IllegalArgumentException if a balanced bolt's inputs are not keyed by fields
   */
  @Override
  public StormTopology createTopology() {
    StormTopology topology = super.createTopology();
    return operators.isEmpty()
        ? topology
        : TopologyRewriter.apply(topology, operators, controllers, credentials);
  }

  /**
   * Builds the topology, and checks now what workers would otherwise refuse when they start.
   *
   * @param conf the configuration that the topology will be submitted with
   * @throws IllegalArgumentException if a Storm setting would break migrations
   */
  public StormTopology createTopology(Map<String, Object> conf) {
    StormSettings.check(conf);
    return createTopology();
  }
}
