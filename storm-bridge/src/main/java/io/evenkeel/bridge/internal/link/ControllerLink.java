package io.evenkeel.bridge.internal.link;

import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.WireCodec;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import java.net.URI;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A worker's one way to the controller. It tries the nodes in turn, for ever, and drops what is
 * sent while it has none. Whatever it calls, it calls on the thread that it was given.
 */
public final class ControllerLink {
  private static final Logger LOG = LoggerFactory.getLogger(ControllerLink.class);
  private static final Duration SILENCE = Duration.ofSeconds(5);
  private static final long FIRST_BACK_OFF_MILLIS = 50;
  private static final long MAX_BACK_OFF_MILLIS = 2000;

  /** A report waits this long for those of the worker's other tasks, to travel with them. */
  private static final long LINGER_MILLIS = 10;

  /** Workers that start in the same millisecond differ in these bits. */
  private static final int RANDOM_BITS = 20;

  private final List<URI> controllers;
  private final ScheduledExecutorService thread;
  private final HttpClient client;
  private final ControllerCredentials credentials;
  private final long incarnation =
      System.currentTimeMillis() << RANDOM_BITS
          | ThreadLocalRandom.current().nextInt(1 << RANDOM_BITS);
  private final AtomicLong numbers = new AtomicLong();
  private final Map<String, Channel> channels = new HashMap<>();

  private @Nullable LinkSocket connection;
  private int next;
  private long backOffMillis = FIRST_BACK_OFF_MILLIS;
  private boolean closed;
  private volatile @Nullable String problem;

  private record Channel(
      CoordinatorFollower follower, FragmentAssembler<CoordinatorDirective> directives) {}

  public ControllerLink(
      List<URI> controllers, ControllerCredentials credentials, ScheduledExecutorService thread) {
    this.credentials = credentials;
    this.client = credentials.client().build();
    this.controllers = controllers;
    this.thread = thread;
    this.next = ThreadLocalRandom.current().nextInt(controllers.size());
  }

  /** Passes an operator's directives to its follower. Call it before {@link #start}. */
  public void attach(OperatorId operator, CoordinatorFollower follower) {
    channels.put(
        operator.address(),
        new Channel(follower, new FragmentAssembler<>(CoordinatorDirective.class)));
  }

  /** The way to an operator's coordinator, for any thread. */
  public Consumer<ToCoordinator> to(OperatorId operator) {
    String address = operator.address();
    return message -> {
      for (Fragment fragment : Fragment.cut(numbers.incrementAndGet(), message)) {
        byte[] frame = WireCodec.encode(new Frame(address, incarnation, fragment));
        thread.execute(() -> send(frame, message instanceof ToCoordinator.Reported));
      }
    };
  }

  public void start() {
    thread.execute(this::connect);
    long period = CoordinatorFollower.HEARTBEAT_MILLIS;
    var unused = thread.scheduleWithFixedDelay(this::beat, period, period, TimeUnit.MILLISECONDS);
  }

  /** Why there is no connection, if the last try failed. */
  public Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  public void close() {
    thread.execute(
        () -> {
          closed = true;
          if (connection != null) {
            connection.end("the worker is shutting down");
          }
        });
  }

  private void send(byte[] frame, boolean mayWait) {
    LinkSocket current = connection;
    if (current == null) {
      return;
    }
    current.queue(frame);
    if (mayWait) {
      var unused = thread.schedule(current::flush, LINGER_MILLIS, TimeUnit.MILLISECONDS);
    } else {
      current.flush();
    }
  }

  private void beat() {
    if (connection != null) {
      connection.checkAlive(SILENCE);
    }
    channels.values().forEach(channel -> channel.follower().heartbeat());
  }

  private void connect() {
    URI controller = controllers.get(next);
    next = (next + 1) % controllers.size();
    LinkSocket opening = new LinkSocket(thread, new Events(controller));
    connection = opening;
    opening.open(client, controller, credentials);
  }

  private final class Events implements LinkSocket.Events {
    private final URI controller;

    Events(URI controller) {
      this.controller = controller;
    }

    @Override
    public void onReady() {
      LOG.info("Connected to Evenkeel's controller at {}", controller);
      problem = null;
      backOffMillis = FIRST_BACK_OFF_MILLIS;
      beat();
    }

    @Override
    public void onFrame(Frame frame) {
      Channel channel = channels.get(frame.operator());
      if (channel != null && frame.worker() == incarnation) {
        channel.directives().add(frame.fragment()).ifPresent(channel.follower()::onDirective);
      }
    }

    @Override
    public void onEnded(String cause) {
      connection = null;
      if (closed) {
        return;
      }
      if (problem == null) {
        LOG.warn("No link to Evenkeel's controller at {}, retrying: {}", controller, cause);
      }
      problem = controller + ": " + cause;
      // The jitter keeps a cluster's workers from all returning at once.
      long delay = backOffMillis / 2 + ThreadLocalRandom.current().nextLong(backOffMillis / 2);
      backOffMillis = Math.min(MAX_BACK_OFF_MILLIS, backOffMillis * 2);
      var unused = thread.schedule(ControllerLink.this::connect, delay, TimeUnit.MILLISECONDS);
    }
  }
}
