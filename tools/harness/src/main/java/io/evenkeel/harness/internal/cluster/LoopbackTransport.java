package io.evenkeel.harness.internal.cluster;

import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.function.Supplier;
import org.apache.storm.messaging.IConnection;
import org.apache.storm.messaging.IConnectionCallback;
import org.apache.storm.messaging.netty.Context;

/**
 * Storm's Netty transport for workers in this JVM. It listens on loopback only, and ends at once.
 */
public final class LoopbackTransport extends Context {

  /**
   * Storm binds to the wildcard address, and has no setting for that. As {@link LoopbackAgent} does
   * for a JVM of its own, this makes the wildcard the loopback address, but only while Storm binds.
   */
  @Override
  public synchronized IConnection bind(
      String topology, int port, IConnectionCallback callback, Supplier<Object> greeting) {
    synchronized (LoopbackTransport.class) {
      InetAddress wildcard = new InetSocketAddress(0).getAddress();
      setWildcard(InetAddress.getLoopbackAddress());
      try {
        return super.bind(topology, port, callback, greeting);
      } finally {
        setWildcard(wildcard);
      }
    }
  }

  /** Netty's three groups of threads each wait for two quiet seconds, and the next run need not. */
  @Override
  public synchronized void term() {
    Thread ending = new Thread(super::term, "evenkeel-netty-stop");
    ending.setDaemon(true);
    ending.start();
  }

  /** Through Unsafe, since this JVM was not started with {@code java.net} open. */
  private static void setWildcard(InetAddress address) {
    try {
      Class<?> type = Class.forName("sun.misc.Unsafe");
      Field instance = type.getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      Object unsafe = instance.get(null);
      Field implementation = InetAddress.class.getDeclaredField("impl");
      Object addresses =
          type.getMethod("getObject", Object.class, long.class)
              .invoke(
                  unsafe,
                  type.getMethod("staticFieldBase", Field.class).invoke(unsafe, implementation),
                  type.getMethod("staticFieldOffset", Field.class).invoke(unsafe, implementation));
      Object offset =
          type.getMethod("objectFieldOffset", Field.class)
              .invoke(unsafe, addresses.getClass().getDeclaredField("anyLocalAddress"));
      type.getMethod("putObjectVolatile", Object.class, long.class, Object.class)
          .invoke(unsafe, addresses, offset, address);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("this JVM would let Storm listen on every interface", e);
    }
    if (!new InetSocketAddress(0).getAddress().equals(address)) {
      throw new IllegalStateException("this JVM would let Storm listen on every interface");
    }
  }
}
