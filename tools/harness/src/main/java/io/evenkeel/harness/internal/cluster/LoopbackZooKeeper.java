package io.evenkeel.harness.internal.cluster;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.storm.shade.org.apache.zookeeper.server.NIOServerCnxnFactory;
import org.apache.storm.shade.org.apache.zookeeper.server.ZooKeeperServer;

/** A ZooKeeper on a free loopback port. The one that Storm would start listens everywhere. */
final class LoopbackZooKeeper implements AutoCloseable {
  private static final int TICK_MILLIS = 2000;

  private final NIOServerCnxnFactory connections = new NIOServerCnxnFactory();

  LoopbackZooKeeper(Path folder) throws IOException, InterruptedException {
    // Its data ends with the command, so it need not be durable, nor take 64 MB to start with.
    System.setProperty("zookeeper.forceSync", "no");
    System.setProperty("zookeeper.preAllocSize", "1024");
    File data = Files.createDirectories(folder).toFile();
    connections.configure(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    connections.startup(new ZooKeeperServer(data, data, TICK_MILLIS));
  }

  int port() {
    return connections.getLocalPort();
  }

  @Override
  public void close() {
    connections.shutdown();
  }
}
