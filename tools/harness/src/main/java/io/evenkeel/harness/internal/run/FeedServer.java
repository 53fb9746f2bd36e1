package io.evenkeel.harness.internal.run;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.harness.internal.topology.FeedProtocol;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.SecureRandom;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The command's end of the workers' couriers: a loopback socket, and a thread for each. */
public final class FeedServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FeedServer.class);

  private final RowFeed feed;
  private final RunStatistics tally;
  private final ServerSocket server;
  private final long secret = new SecureRandom().nextLong();
  private volatile @Nullable RuntimeException failure;

  private FeedServer(RowFeed feed, RunStatistics tally) throws IOException {
    this.feed = feed;
    this.tally = tally;
    this.server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
  }

  public static FeedServer start(RowFeed feed, RunStatistics tally) {
    try {
      FeedServer started = new FeedServer(feed, tally);
      daemon(started::accept);
      return started;
    } catch (IOException e) {
      throw new FailureException("cannot listen on loopback: " + TerminalText.reason(e), e);
    }
  }

  public FeedProtocol.Address address() {
    return new FeedProtocol.Address(server.getLocalPort(), secret);
  }

  /** Throws here what went wrong with reading the source. */
  void rethrow() {
    if (failure != null) {
      throw failure;
    }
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
        Socket worker = server.accept();
        daemon(() -> serve(worker));
      }
    } catch (IOException e) {
      LOG.debug("The feed takes no more workers", e);
    }
  }

  private void serve(Socket worker) {
    try (worker) {
      worker.setTcpNoDelay(true);
      DataInputStream in = new DataInputStream(new BufferedInputStream(worker.getInputStream()));
      DataOutputStream out =
          new DataOutputStream(new BufferedOutputStream(worker.getOutputStream()));
      boolean ours = in.readLong() == secret;
      while (ours) {
        FeedProtocol.Request request = FeedProtocol.read(in, FeedProtocol.Request.class);
        tally.add(request);
        feed.onReplayed(request.failed());
        feed.onCompleted(request.completed());
        // Workers start up to a second apart, which would otherwise be the run's worst second.
        int wanted = tally.hasAllSpouts() ? request.wanted() : 0;
        List<FeedProtocol.Bundle> bundles = feed.lend(worker, wanted, tally.elapsed());
        FeedProtocol.write(out, new FeedProtocol.Reply(bundles, feed.draining()));
      }
    } catch (IOException e) {
      feed.onWorkerGone(worker);
    } catch (RuntimeException e) {
      failure = e;
    }
  }

  private static void daemon(Runnable work) {
    Thread thread = new Thread(work, "evenkeel-feed");
    thread.setDaemon(true);
    thread.start();
  }
}
