package io.evenkeel.controller.internal.node;

import akka.Done;
import akka.actor.ActorRef;
import akka.actor.Address;
import akka.actor.BootstrapSetup;
import akka.actor.CoordinatedShutdown;
import akka.actor.PoisonPill;
import akka.actor.setup.ActorSystemSetup;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.Cluster;
import akka.remote.artery.tcp.SSLEngineProviderSetup;
import io.evenkeel.controller.internal.NodeStartException;
import io.evenkeel.controller.internal.cluster.ClusterActors;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.cluster.JournalProbe;
import io.evenkeel.controller.internal.cluster.JournalRetention;
import io.evenkeel.controller.internal.coordinator.CoordinatorRehearsal;
import io.evenkeel.controller.internal.http.ApiRouter;
import io.evenkeel.controller.internal.http.RequestGuard;
import io.evenkeel.controller.internal.journal.JournalCatalog;
import io.evenkeel.controller.internal.journal.MemberTable;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A running controller node: its actor system, its place in the cluster and its HTTP server. */
public final class ControllerNode implements AutoCloseable {
  private static final Duration ALONE_JOINS_WITHIN = Duration.ofSeconds(60);
  private static final Duration RIVAL_GOES_WITHIN = MemberTable.LEASE.multipliedBy(3);
  private static final Duration REHEARSES_WITHIN = Duration.ofSeconds(30);

  private static final Duration STOPS_WITHIN = Duration.ofSeconds(60);
  private static final Duration REMOTING_STOPS_WITHIN = Duration.ofSeconds(10);

  private final ActorSystem<Void> system;
  private final Connection database;
  private final ClusterMembership membership;
  private final ClusterActors actors;
  private final @Nullable ClusterAdmission admission;
  private final JournalRetention retention;
  private final JournalProbe journal;
  private final URI url;

  private ControllerNode(ActorSystem<Void> system, Connection database, NodeSettings settings) {
    this.system = system;
    this.database = database;
    this.membership =
        new ClusterMembership(
            system,
            settings.seeds().stream()
                .collect(
                    Collectors.toMap(NodeAddress::akka, Object::toString, (one, same) -> one)));
    this.actors = new ClusterActors(system);
    this.retention =
        new JournalRetention(
            new JournalCatalog(settings.database()),
            system.settings().config().getDuration(NodeSettings.KEEP_ENDED),
            System::currentTimeMillis);
    actors.listen(status -> retention.onHeard(status.id()));
    boundRemotingsShutdown(system);
    this.journal = JournalProbe.start(system, settings.database());
    RequestGuard guard = new RequestGuard(settings.access().token(), settings.address().host());
    this.url =
        NodeServer.start(
            system, settings, new ApiRouter(system, actors, membership, retention, journal, guard));
    this.admission =
        settings.database().shared() ? new ClusterAdmission(system, settings, membership) : null;
  }

  /**
   * Starts a node. A cluster of one is up on return; see {@link #awaitJoined} for others.
   *
   * @throws NodeStartException if a port is taken or the journal cannot be opened
   */
  public static ControllerNode start(NodeSettings settings) {
    Connection database = settings.database().open();
    ActorSystem<Void> system = null;
    try {
      system = newSystem(settings);
      ControllerNode node = new ControllerNode(system, database, settings);
      node.join(settings);
      node.retention.start(node.membership::leads);
      return node;
    } catch (RuntimeException e) {
      stop(system, database);
      throw e;
    }
  }

  /** Only PostgreSQL can be shared, so any other journal has no say in who joins. */
  private void join(NodeSettings settings) {
    if (settings.database().durable()) {
      JournalCatalog catalog = new JournalCatalog(settings.database());
      // On a busy machine, the first connection can take longer than the journal waits for one.
      if (!rehearse(catalog)) {
        rehearse(catalog);
      }
    }
    if (admission == null) {
      Cluster cluster = Cluster.get(system.classicSystem());
      List<Address> seeds = settings.seeds().stream().map(NodeAddress::akka).toList();
      membership.admit(true);
      cluster.joinSeedNodes(seeds.isEmpty() ? List.of(cluster.selfAddress()) : seeds);
    } else {

      admission.start();
    }
    if (settings.seeds().isEmpty()
        && !awaitJoined(RIVAL_GOES_WITHIN)
        && (obstacle().isPresent() || !awaitJoined(ALONE_JOINS_WITHIN))) {
      String cause = obstacle().orElse("the controller did not come up");
      close();
      throw new NodeStartException(cause);
    }
  }

  /**
   * Before joining, so that workers who wait for this node do not compete with its journal's start.
   */
  private boolean rehearse(JournalCatalog catalog) {
    OperatorId id = new OperatorId("(a starting node)", "rehearsal", UUID.randomUUID().toString());
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    system.systemActorOf(
        CoordinatorRehearsal.create(id, ended::complete), "rehearsal-" + id.run(), Props.empty());
    boolean worked =
        ended.completeOnTimeout(false, REHEARSES_WITHIN.toSeconds(), TimeUnit.SECONDS).join();
    try {
      catalog.delete(id);
    } catch (SQLException e) {
      LoggerFactory.getLogger(ControllerNode.class)
          .warn("The rehearsal's journal stays, like an ended submission's", e);
    }
    return worked;
  }

  public URI url() {
    return url;
  }

  public ActorSystem<Void> system() {
    return system;
  }

  public JournalProbe journal() {
    return journal;
  }

  public ClusterActors actors() {
    return actors;
  }

  /** Waits until the node is a member of a cluster, and says whether it is. */
  public boolean awaitJoined(Duration limit) {
    CompletableFuture.anyOf(membership.joined(), system.getWhenTerminated().toCompletableFuture())
        .completeOnTimeout(limit, limit.toMillis(), TimeUnit.MILLISECONDS)
        .join();
    return membership.joined().isDone();
  }

  /** Why the node is in no cluster, if that is known. */
  Optional<String> obstacle() {
    return Optional.ofNullable(admission).flatMap(ClusterAdmission::obstacle);
  }

  boolean stopped() {
    return system.getWhenTerminated().toCompletableFuture().isDone();
  }

  /** Waits until the node is closed, or the cluster has put it out. */
  public void awaitStopped() {
    system.getWhenTerminated().toCompletableFuture().join();
  }

  /** Leaves the cluster, which hands this node's coordinators to the others. */
  @Override
  public void close() {
    retention.close();
    stop(system, database);
    if (admission != null) {
      admission.close();
    }
  }

  private static ActorSystem<Void> newSystem(NodeSettings settings) {
    ActorSystemSetup setup = ActorSystemSetup.create(BootstrapSetup.create(settings.config()));
    NodeTls tls = settings.access().tls();
    if (tls != null) {
      setup = setup.withSetup(SSLEngineProviderSetup.create(system -> tls));
    }
    try {
      return ActorSystem.create(Behaviors.empty(), NodeAddress.SYSTEM, setup);
    } catch (akka.remote.RemoteTransportException e) {
      NodeAddress address = settings.listening();
      throw NodeServer.cannotListen(
          address.host() + ":" + address.clusterPort() + " for other nodes", e);
    }
  }

  /**
   * Akka waits without a limit for its streams to other nodes to end, and with TLS it can wait for
   * ever. Stopping the actor that waits lets the rest stop, which frees the ports.
   */
  private static void boundRemotingsShutdown(ActorSystem<Void> system) {
    Runnable giveUp =
        () ->
            system
                .classicSystem()
                .actorSelection("/system/remoting-terminator")
                .tell(PoisonPill.getInstance(), ActorRef.noSender());
    CoordinatedShutdown.get(system)
        .addTask(
            CoordinatedShutdown.PhaseBeforeActorSystemTerminate(),
            "bound-remoting",
            () -> {
              CompletableFuture.delayedExecutor(REMOTING_STOPS_WITHIN.toSeconds(), TimeUnit.SECONDS)
                  .execute(giveUp);
              return CompletableFuture.completedFuture(Done.done());
            });
  }

  private static void stop(@Nullable ActorSystem<Void> system, Connection database) {
    if (system != null) {
      system.terminate();
      if (system
          .getWhenTerminated()
          .toCompletableFuture()
          .thenApply(done -> false)
          .completeOnTimeout(true, STOPS_WITHIN.toSeconds(), TimeUnit.SECONDS)
          .join()) {
        LoggerFactory.getLogger(ControllerNode.class)
            .warn("Actors left running: {}", system.printTree());
      }
    }
    try {
      database.close();
    } catch (SQLException e) {
      LoggerFactory.getLogger(ControllerNode.class).warn("Closing the journal failed", e);
    }
  }
}
