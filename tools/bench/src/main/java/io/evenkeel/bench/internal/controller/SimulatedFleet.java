package io.evenkeel.bench.internal.controller;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Simulated operators, each on a link of its own to one controller node. */
public final class SimulatedFleet implements AutoCloseable {

  private final ControllerCredentials credentials;
  private final HttpClient client;
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final Random random = new Random(1);
  private final List<SimulatedLink> links = new ArrayList<>();
  private final List<SimulatedOperator> operators = new ArrayList<>();
  private URI controller;

  public SimulatedFleet(URI controller, ControllerCredentials credentials) {
    this.controller = controller;
    this.credentials = credentials;
    this.client = credentials.client().build();
  }

  /** Starts an operator whose keys have Zipf costs, the first being the hottest. */
  public SimulatedOperator add(OperatorSpec spec, List<Key> keys, double skew) {
    return add(spec, link -> new SimulatedOperator(spec, keys, skew, link));
  }

  /** Starts an operator that the caller makes, given its link. */
  public <O extends SimulatedOperator> O add(OperatorSpec spec, Function<SimulatedLink, O> create) {
    WebSocket.Builder builder = client.newWebSocketBuilder();
    credentials.authorization().ifPresent(value -> builder.header("Authorization", value));
    SimulatedLink link = new SimulatedLink(builder, controller);
    links.add(link);
    O operator = create.apply(link);
    operators.add(operator);
    operator.connect();
    long period = Math.min(CoordinatorFollower.HEARTBEAT_MILLIS, spec.settings().intervalMillis());
    var unused =
        clock.scheduleAtFixedRate(
            operator::tick, random.nextLong(period), period, TimeUnit.MILLISECONDS);
    return operator;
  }

  /** Connects every operator anew, all at once. */
  public void reconnect(URI node) {
    controller = node;
    links.forEach(link -> link.redirect(node));
    operators.forEach(SimulatedOperator::connect);
  }

  @Override
  public void close() {
    clock.shutdownNow();
    links.forEach(SimulatedLink::close);
  }
}
