package io.evenkeel.controller.internal.node;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import akka.http.javadsl.Http;
import akka.http.javadsl.ServerBinding;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.evenkeel.controller.internal.http.Routes;
import java.net.URI;
import java.util.concurrent.TimeUnit;

/** A running controller node: its actor system, its place in the cluster and its HTTP server. */
public final class ControllerNode implements AutoCloseable {
  private static final long START_SECONDS = 60;

  private final ActorSystem<Void> system;
  private final Actors actors;
  private final URI url;

  private ControllerNode(ActorSystem<Void> system) {
    this.system = system;
    Cluster cluster = Cluster.get(system);
    cluster.manager().tell(Join.create(cluster.selfMember().address()));
    this.actors = new Actors(system);
    ServerBinding binding =
        Http.get(system)
            .newServerAt("127.0.0.1", 0)
            .bind(new Routes(actors).all())
            .toCompletableFuture()
            .orTimeout(START_SECONDS, TimeUnit.SECONDS)
            .join();
    this.url = URI.create("http://127.0.0.1:" + binding.localAddress().getPort());
  }

  /** A cluster of one, on free loopback ports, with the given settings over the defaults. */
  public static ControllerNode start(Config overrides) {
    Config config =
        ConfigFactory.load(overrides.withFallback(ConfigFactory.parseResources("evenkeel.conf")));
    ActorSystem<Void> system = ActorSystem.create(Behaviors.empty(), "evenkeel", config);
    try {
      return new ControllerNode(system);
    } catch (RuntimeException e) {
      system.terminate();
      throw e;
    }
  }

  public URI url() {
    return url;
  }

  public Actors actors() {
    return actors;
  }

  @Override
  public void close() {
    system.terminate();
    system.getWhenTerminated().toCompletableFuture().join();
  }
}
