package io.evenkeel.bench.internal.storm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.atomic.LongAdder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stands before the benchmark's controller on loopback, and counts the bytes that pass either way.
 */
final class CountingRelay implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CountingRelay.class);

  private final URI target;
  private final ServerSocket server;
  private final LongAdder bytes = new LongAdder();

  CountingRelay(URI target) {
    this.target = target;
    try {
      this.server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    daemon(this::accept);
  }

  URI url() {
    return URI.create("http://" + target.getHost() + ":" + server.getLocalPort());
  }

  long bytes() {
    return bytes.sum();
  }

  @Override
  public void close() {
    try {
      server.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void accept() {
    try {
      while (true) {
        Socket client = server.accept();
        Socket controller = new Socket(target.getHost(), target.getPort());
        daemon(() -> copy(client, controller));
        daemon(() -> copy(controller, client));
      }
    } catch (IOException e) {
      LOG.debug("The relay takes no more connections", e);
    }
  }

  private void copy(Socket from, Socket to) {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[1 << 16];
      for (int read = from.getInputStream().read(buffer);
          read >= 0;
          read = from.getInputStream().read(buffer)) {
        bytes.add(read);
        to.getOutputStream().write(buffer, 0, read);
      }
    } catch (IOException e) {
      LOG.debug("A relayed connection has ended", e);
    }
  }

  private static void daemon(Runnable work) {
    Thread thread = new Thread(work, "evenkeel-relay");
    thread.setDaemon(true);
    thread.start();
  }
}
