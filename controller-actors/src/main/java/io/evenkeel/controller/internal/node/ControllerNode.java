package io.evenkeel.controller.internal.node;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.http.javadsl.Http;
import akka.http.javadsl.ServerBinding;
import io.evenkeel.controller.internal.StartFailure;
import io.evenkeel.controller.internal.http.Routes;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A running controller node: its actor system, its place in the cluster and its HTTP server. */
public final class ControllerNode implements AutoCloseable {
  private static final Duration ALONE_JOINS_WITHIN = Duration.ofSeconds(60);

  private final ActorSystem<Void> system;
  private final Connection database;
  private final Membership membership;
  private final Actors actors;
  private final URI url;

  private ControllerNode(ActorSystem<Void> system, Connection database, NodeSettings settings) {
    this.system = system;
    this.database = database;
    this.membership = new Membership(system, settings.seeds().isEmpty());
    this.actors = new Actors(system);
    this.url = serve(system, settings.address(), new Routes(actors, membership));
  }

  /**
   * Starts a node. A cluster of one is up on return; see {@link #awaitJoined} for others.
   *
   * @throws StartFailure if a port is taken or the journal cannot be opened
   */
  public static ControllerNode start(NodeSettings settings) {
    Connection database = settings.database().open();
    ActorSystem<Void> system = null;
    try {
      system = newSystem(settings);
      ControllerNode node = new ControllerNode(system, database, settings);
      if (settings.seeds().isEmpty() && !node.awaitJoined(ALONE_JOINS_WITHIN)) {
        throw new StartFailure("the controller did not come up");
      }
      return node;
    } catch (RuntimeException e) {
      stop(system, database);
      throw e;
    }
  }

  public URI url() {
    return url;
  }

  public ActorSystem<Void> system() {
    return system;
  }

  public Actors actors() {
    return actors;
  }

  /** Waits until the node is a member of a cluster, and says whether it is. */
  public boolean awaitJoined(Duration limit) {
    CompletableFuture.anyOf(membership.joined(), system.getWhenTerminated().toCompletableFuture())
        .completeOnTimeout(limit, limit.toMillis(), TimeUnit.MILLISECONDS)
        .join();
    return membership.joined().isDone();
  }

  /** Waits until the node is closed, or the cluster has put it out. */
  public void awaitStopped() {
    system.getWhenTerminated().toCompletableFuture().join();
  }

  /** Leaves the cluster, which hands this node's coordinators to the others. */
  @Override
  public void close() {
    stop(system, database);
  }

  private static ActorSystem<Void> newSystem(NodeSettings settings) {
    try {
      return ActorSystem.create(Behaviors.empty(), NodeAddress.SYSTEM, settings.config());
    } catch (akka.remote.RemoteTransportException e) {
      NodeAddress address = settings.address();
      throw cannotListen(address.host() + ":" + address.clusterPort() + " for other nodes", e);
    }
  }

  private static URI serve(ActorSystem<Void> system, NodeAddress address, Routes routes) {
    try {
      ServerBinding binding =
          Http.get(system)
              .newServerAt(address.host(), address.port())
              .bind(routes.all())
              .toCompletableFuture()
              .join();
      return URI.create("http://" + address.host() + ":" + binding.localAddress().getPort());
    } catch (CompletionException e) {
      throw cannotListen(address.toString(), e);
    }
  }

  private static StartFailure cannotListen(String where, Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String cause = String.valueOf(root.getMessage()).replaceFirst("^\\[.*\\] ", "");
    return new StartFailure("cannot listen on " + where + ": " + cause, failure);
  }

  private static void stop(@Nullable ActorSystem<Void> system, Connection database) {
    if (system != null) {
      system.terminate();
      system.getWhenTerminated().toCompletableFuture().join();
    }
    try {
      database.close();
    } catch (SQLException e) {
      LoggerFactory.getLogger(ControllerNode.class).warn("Closing the journal failed", e);
    }
  }
}
