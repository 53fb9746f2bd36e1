package io.evenkeel.bridge;

import io.evenkeel.bridge.internal.builder.DeclaredBolt;
import io.evenkeel.bridge.internal.topology.StormSettings;
import java.nio.file.Path;
import java.util.Map;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.state.KeyValueState;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.topology.IStatefulBolt;
import org.apache.storm.topology.IWindowedBolt;
import org.apache.storm.topology.TopologyBuilder;

/**
 * A {@link TopologyBuilder} that balances each bolt that has a {@link Balancing} or is a {@link
 * KeyedBolt}. Declare their inputs with {@code fieldsGrouping}, as before; {@link
 * #createTopology()} puts Evenkeel's routing in its place.
 *
 * <pre>{@code
 * BalancedTopologyBuilder builder = new BalancedTopologyBuilder("http://controller:7420");
 * builder.setSpout("words", new WordSpout(), 3);
 * builder
 *     .setBolt("count", new CountBolt(), 15, Balancing.defaults().keyedFields("counts"))
 *     .fieldsGrouping("words", new Fields("word"));
 * }</pre>
 */
public class BalancedTopologyBuilder extends TopologyBuilder {
  private final TopologyBalancer balancer;

  /**
   * Starts a topology whose workers connect to the given controller.
   *
   * @param controllers the URL of a controller node, or several with commas between
   */
  public BalancedTopologyBuilder(String controllers) {
    this.balancer = new TopologyBalancer(controllers);
  }

  /**
   * Gives workers the controller's token, in place of {@code EVENKEEL_TOKEN} in their environment.
   * It travels in the topology's code, and is in no configuration or log.
   */
  public void setToken(String token) {
    balancer.token(token);
  }

  /**
   * Makes workers trust an {@code https} controller by these certificates, in place of {@code
   * EVENKEEL_CA_FILE} in their environment or the JVM's trust store.
   *
   * @param pemFile read now, so the workers' machines need no copy
   */
  public void setTrustedCertificates(Path pemFile) {
    balancer.trustedCertificates(pemFile);
  }

  /** Adds a balanced bolt with the default settings. */
  public BoltDeclarer setBolt(String id, KeyedBolt<?> bolt, Number parallelismHint) {
    return setBolt(id, bolt, parallelismHint, Balancing.defaults());
  }

  /** Adds a balanced bolt. */
  public BoltDeclarer setBolt(
      String id, KeyedBolt<?> bolt, Number parallelismHint, Balancing balancing) {
    return balance(id, setBolt(id, new DeclaredBolt(bolt), parallelismHint), balancing);
  }

  /**
   * Adds an ordinary bolt as a balanced bolt. Its {@link Balancing#keyedFields} say where it keeps
   * its state.
   *
   * @param bolt an {@link IRichBolt}, an {@link IBasicBolt} or an {@link IWindowedBolt}. One method
   *     takes them all, so that a call with a bolt of several kinds is not ambiguous.
   */
  public BoltDeclarer setBolt(
      String id, IComponent bolt, Number parallelismHint, Balancing balancing) {
    BoltDeclarer declarer;
    if (bolt instanceof IRichBolt rich) {
      declarer = setBolt(id, rich, parallelismHint);
    } else if (bolt instanceof IBasicBolt basic) {
      declarer = setBolt(id, basic, parallelismHint);
    } else if (bolt instanceof IWindowedBolt windowed) {
      declarer = setBolt(id, windowed, parallelismHint);
    } else {
      declarer = setBolt(id, new DeclaredBolt(bolt), parallelismHint);
    }
    return balance(id, declarer, balancing);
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
    return balance(id, setBolt(id, new DeclaredBolt(bolt), parallelismHint), balancing);
  }

  /**
   * Builds the topology.
   *
   * @throws IllegalArgumentException if a keyed field does not exist, or a bolt or its inputs
   *     cannot be balanced
   */
  @Override
  public StormTopology createTopology() {
    return balancer.apply(super.createTopology());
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

  private BoltDeclarer balance(String id, BoltDeclarer declarer, Balancing balancing) {
    balancer.balance(id, balancing);
    return declarer;
  }
}
