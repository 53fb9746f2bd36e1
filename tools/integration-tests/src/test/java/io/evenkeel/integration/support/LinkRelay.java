package io.evenkeel.integration.support;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.LongAdder;

/** Stands between workers and a test's controller, to count what they send or to cut them off. */
public final class LinkRelay implements AutoCloseable {
  private final URI controller;
  private final ServerSocket server = new ServerSocket(0, 0, InetAddress.getByName("127.0.0.1"));
  private final List<Socket> sockets = new ArrayList<>();
  private final LongAdder toController = new LongAdder();
  private boolean cut;

  public LinkRelay(URI controller) throws IOException {
    this.controller = controller;
    inBackground(
        () -> {
          while (true) {
            connect(server.accept());
          }
        });
  }

  public String url() {
    return "http://127.0.0.1:" + server.getLocalPort();
  }

  public long bytesToController() {
    return toController.sum();
  }

  /** Ends all links, and takes no new ones until the answer is closed. */
  public synchronized AutoCloseable cut() throws IOException {
    cut = true;
    for (Socket socket : sockets) {
      socket.close();
    }
    sockets.clear();
    return this::mend;
  }

  @Override
  public void close() throws IOException {
    server.close();
    cut();
  }

  private synchronized void mend() {
    cut = false;
  }

  private synchronized void connect(Socket worker) throws IOException {
    if (cut) {
      worker.close();
      return;
    }
    Socket node = new Socket(controller.getHost(), controller.getPort());
    sockets.addAll(List.of(worker, node));
    inBackground(() -> copy(worker, node, toController));
    inBackground(() -> copy(node, worker, new LongAdder()));
  }

  private static long copy(Socket from, Socket to, LongAdder bytes) throws IOException {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[1 << 16];
      for (int read; (read = from.getInputStream().read(buffer)) > 0; ) {
        bytes.add(read);
        to.getOutputStream().write(buffer, 0, read);
      }
      return bytes.sum();
    }
  }

  /** The work ends with an exception when its socket closes, and the task swallows that. */
  private static void inBackground(Callable<?> work) {
    Thread thread = new Thread(new FutureTask<>(work), "link-relay");
    thread.setDaemon(true);
    thread.start();
  }
}
