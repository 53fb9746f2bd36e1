package io.evenkeel.controller.internal.node;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.journal.JournalDatabase;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How to start a node.
 *
 * @param address its port may be 0, for any free one, if there are no seeds
 * @param listening the same, unless something forwards that address to this one, as for a container
 * @param seeds the nodes to join, the same list on each; empty for a cluster of one
 * @param overrides Akka settings that win over Evenkeel's
 */
public record NodeSettings(
    NodeAddress address,
    NodeAddress listening,
    List<NodeAddress> seeds,
    JournalDatabase database,
    Config overrides,
    NodeSecurity access) {

  static final String KEEP_ENDED = "evenkeel.keep-ended";

  public NodeSettings {
    if (!seeds.isEmpty() && address.port() == 0) {
      throw new IllegalArgumentException("a node of a cluster needs a fixed port");
    }
    access.requireEnoughFor(address, listening, !seeds.isEmpty());
  }

  /** Listening on its own address. */
  public NodeSettings(
      NodeAddress address,
      List<NodeAddress> seeds,
      JournalDatabase database,
      Config overrides,
      NodeSecurity access) {
    this(address, address, seeds, database, overrides, access);
  }

  /** With no token and no TLS, so on loopback. */
  public NodeSettings(
      NodeAddress address, List<NodeAddress> seeds, JournalDatabase database, Config overrides) {
    this(address, seeds, database, overrides, NodeSecurity.OPEN);
  }

  /** A cluster of one on a free loopback port, whose journal ends with it. */
  public static NodeSettings embedded() {
    return new NodeSettings(
        new NodeAddress("127.0.0.1", 0),
        List.of(),
        JournalDatabase.inMemory(),
        ConfigFactory.empty());
  }

  /** With more settings, in HOCON. */
  public NodeSettings with(String settings) {
    Config all = ConfigFactory.parseString(settings).withFallback(overrides);
    return new NodeSettings(address, listening, seeds, database, all, access);
  }

  /**
   * With another time for which an ended submission's journal stays.
   *
   * @throws IllegalArgumentException if a mere failover could outlast it, or it is over a century
   */
  public NodeSettings keepingEnded(Duration keep) {
    if (keep.compareTo(Duration.ofSeconds(30)) < 0 || keep.compareTo(Duration.ofDays(36_500)) > 0) {
      throw new IllegalArgumentException("--keep-ended must be from 30s to 36500d");
    }
    return with(KEEP_ENDED + " = " + keep.toMillis() + "ms");
  }

  /** Whether it has a seed other than itself. */
  public boolean clustered() {
    return seeds.stream().anyMatch(seed -> !seed.akka().equals(address.akka()));
  }

  Config config() {
    Map<String, Object> own = new HashMap<>();
    if (access.tls() != null) {
      own.put("akka.remote.artery.transport", "tls-tcp");
    }
    if (!seeds.isEmpty()) {
      own.put("akka.remote.artery.canonical.hostname", address.clusterHost());
      own.put("akka.remote.artery.canonical.port", address.clusterPort());
      own.put("akka.remote.artery.bind.hostname", listening.clusterHost());
      own.put("akka.remote.artery.bind.port", listening.clusterPort());
      own.put("akka.cluster.roles", List.of(ClusterMembership.ADDRESS_ROLE + address));
    }
    return ConfigFactory.load(
        overrides
            .withFallback(ConfigFactory.parseMap(own))
            .withFallback(database.config())
            .withFallback(ConfigFactory.parseResources("evenkeel.conf")));
  }
}
