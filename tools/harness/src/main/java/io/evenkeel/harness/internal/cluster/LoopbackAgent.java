package io.evenkeel.harness.internal.cluster;

import java.io.IOException;
import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * A Java agent for each JVM of a {@link ProcessCluster}. It keeps the JVM's servers on loopback,
 * and ends the JVM with the command, however that ends. Workers have no other class of the command.
 */
public final class LoopbackAgent {
  public static final String OPENS = "--add-opens=java.base/java.net=ALL-UNNAMED";

  /** Names a folder that this JVM removes if the command could not. */
  static final String FOLDER_PROPERTY = "evenkeel.folder";

  private LoopbackAgent() {}

  /** The argument is a loopback port on which the command listens for as long as it lives. */
  public static void premain(String port) throws ReflectiveOperationException {
    keepToLoopback();
    Thread watch = new Thread(() -> endWithCommand(Integer.parseInt(port)), "evenkeel-tether");
    watch.setDaemon(true);
    watch.start();
  }

  /**
   * Storm binds to the wildcard address, and has no setting for that. Nimbus runs whatever anyone
   * submits, so this makes the JVM's wildcard the loopback address, or else lets the JVM not start.
   */
  public static void keepToLoopback() throws ReflectiveOperationException {
    Field implementation = InetAddress.class.getDeclaredField("impl");
    implementation.setAccessible(true);
    Object addresses = implementation.get(null);
    Field wildcard = addresses.getClass().getDeclaredField("anyLocalAddress");
    wildcard.setAccessible(true);
    wildcard.set(addresses, InetAddress.getLoopbackAddress());
    if (!new InetSocketAddress(0).getAddress().isLoopbackAddress()) {
      throw new IllegalStateException("this JVM would let Storm listen on every interface");
    }
  }

  private static void endWithCommand(int port) {
    try {
      awaitEnd(port);
      String folder = System.getProperty(FOLDER_PROPERTY);
      if (folder != null) {
        // The other JVMs are ending too, and should write nothing after this.
        LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        new TempFolder(Path.of(folder)).close();
      }
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }

  /** The command says nothing, so the read ends only when its socket does. */
  private static int awaitEnd(int port) {
    try (Socket command = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return command.getInputStream().read();
    } catch (IOException ended) {
      return -1;
    }
  }
}
