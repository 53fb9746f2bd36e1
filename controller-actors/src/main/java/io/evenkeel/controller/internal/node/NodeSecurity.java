package io.evenkeel.controller.internal.node;

import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import org.jspecify.annotations.Nullable;

/** What guards a node. Neither part goes into Akka's configuration, which can be logged. */
public record NodeSecurity(@Nullable String token, @Nullable NodeTls tls) {
  public static final NodeSecurity OPEN = new NodeSecurity(null, null);

  /**
   * Refuses an address that these guards are too weak for.
   *
   * @param address by which others reach the node
   * @param listening where it listens. Something may forward from the one to the other, so both
   *     count.
   * @param remoting whether Akka listens there too; a cluster of one keeps it on loopback
   */
  void requireEnoughFor(NodeAddress address, NodeAddress listening, boolean remoting) {
    NodeAddress exposed = listening.loopback() ? address : listening;
    if (exposed.loopback()) {
      return;
    }
    if (token == null) {
      throw new IllegalArgumentException(
          "%s is not a loopback address, so the controller needs a token: set %s, or --token-file"
              .formatted(exposed.host(), ControllerCredentials.TOKEN_VARIABLE));
    } else if (remoting && address.wildcard()) {
      throw new IllegalArgumentException(
          "a node of a cluster needs the --host by which the others know it, not "
              + address.host()
              + "; give that as --bind");
    } else if (remoting && tls == null) {
      throw new IllegalArgumentException(
          "anyone who can reach %s:%d could join the cluster without the token: give each node --tls-keystore"
              .formatted(exposed.host(), exposed.clusterPort()));
    }
  }

  @Override
  public String toString() {
    return (token == null ? "no token" : "a token") + (tls == null ? "" : ", TLS");
  }
}
