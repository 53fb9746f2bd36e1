package io.evenkeel.sim.internal.engine;

import static java.util.Objects.requireNonNull;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Extension;
import akka.actor.typed.ExtensionId;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Adapter;
import com.typesafe.config.ConfigFactory;
import org.jspecify.annotations.Nullable;

/**
 * An actor system under Akka's testkit, for one thread and one run at a time. It is reused, since
 * starting it takes longer than many runs.
 */
public final class SimActorSystem implements AutoCloseable {
  private static final ExtensionId<Socket> SOCKET =
      new ExtensionId<>() {
        @Override
        public Socket createExtension(ActorSystem<?> system) {
          return new Socket();
        }
      };

  private final ActorTestKit kit =
      ActorTestKit.create(
          "simulator",
          ConfigFactory.parseResources(
                  SimActorSystem.class.getClassLoader(), "io/evenkeel/sim/rig.conf")
              .resolve());
  private long spawned;

  /** Where the persistence plugins, which Akka creates, find the current run's database. */
  private static final class Socket implements Extension {
    private @Nullable SimJournal database;
  }

  static SimJournal database(akka.actor.ActorSystem system) {
    return requireNonNull(Adapter.toTyped(system).registerExtension(SOCKET).database);
  }

  /** Starts a run. The last one's actors must have stopped. */
  public void connect(VirtualClock clock, SimJournal database) {
    ((VirtualScheduler) Adapter.toClassic(kit.system()).scheduler()).follow(clock);
    kit.system().registerExtension(SOCKET).database = database;
  }

  public <T> ActorRef<T> spawn(Behavior<T> behavior) {
    // The testkit's own spawn waits for an answer, which inside another actor would never come.
    return kit.system().systemActorOf(behavior, "actor-" + spawned++, Props.empty());
  }

  public <T> ActorRef<T> nobody() {
    return kit.system().ignoreRef();
  }

  @Override
  public void close() {
    kit.shutdownTestKit();
  }
}
