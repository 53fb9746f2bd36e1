package io.evenkeel.bridge;

import io.evenkeel.bridge.internal.builder.BalancedBolt;
import io.evenkeel.bridge.internal.builder.TopologyRewriter;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.storm.generated.StormTopology;
import org.slf4j.LoggerFactory;

/**
 * Balances bolts of a topology that is built already, by their names.
 *
 * <pre>{@code
 * StormTopology balanced =
 *     new TopologyBalancer("http://controller:7420")
 *         .balance("count", Balancing.defaults().keyedFields("counts"))
 *         .apply(builder.createTopology());
 * }</pre>
 */
public final class TopologyBalancer {
  private final List<URI> controllers;
  private final Map<String, BalancedBolt> bolts = new TreeMap<>();
  private ControllerCredentials credentials = ControllerCredentials.NONE;

  /**
   * Starts with no bolt named.
   *
   * @param controllers the URL of a controller node, or several with commas between
   */
  public TopologyBalancer(String controllers) {
    this.controllers = ControllerUrls.parse(controllers);
  }

  /** See {@link BalancedTopologyBuilder#setToken}. */
  public TopologyBalancer token(String token) {
    credentials = credentials.withToken(token);
    return this;
  }

  /** See {@link BalancedTopologyBuilder#setTrustedCertificates}. */
  public TopologyBalancer trustedCertificates(Path pemFile) {
    credentials = credentials.trusting(pemFile);
    return this;
  }

  /** Names a bolt to balance. */
  public TopologyBalancer balance(String id, Balancing balancing) {
    bolts.put(id, new BalancedBolt(balancing.settings(), balancing.keeping()));
    return this;
  }

  /**
   * Gives the topology with the named bolts balanced, and leaves the one passed in as it is.
   *
   * @throws IllegalArgumentException if a bolt or one of its keyed fields does not exist, or the
   *     bolt or its inputs cannot be balanced
   */
  public StormTopology apply(StormTopology topology) {
    if (bolts.isEmpty()) {
      LoggerFactory.getLogger(TopologyBalancer.class)
          .warn(
              "Evenkeel balances no bolt of this topology. Give a bolt a Balancing, as in setBolt(id, bolt, tasks, Balancing.defaults().keyedFields(...))");
      return topology;
    }
    return TopologyRewriter.apply(topology, bolts, controllers, credentials);
  }
}
