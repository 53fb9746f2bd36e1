package io.evenkeel.integration.support;

import io.evenkeel.controller.internal.node.NodeAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Ports for controller nodes, which need two each. */
public final class FreePorts {
  private FreePorts() {}

  /** Below the range that the system hands out, so that no outgoing connection takes one. */
  public static List<NodeAddress> free(int count) {
    return new Random()
        .ints(11_000, 20_000)
        .distinct()
        .mapToObj(port -> new NodeAddress("127.0.0.1", port))
        .filter(address -> isFree(address.port()) && isFree(address.clusterPort()))
        .limit(count)
        .toList();
  }

  public static int one() {
    return free(1).get(0).port();
  }

  /** The first of two in a row. */
  public static int pair() {
    return IntStream.generate(FreePorts::one)
        .filter(port -> isFree(port + 1))
        .findFirst()
        .orElseThrow();
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException e) {
      return false;
    }
  }
}
