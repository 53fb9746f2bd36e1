package io.evenkeel.controller.internal.cluster;

import akka.Done;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.AskPattern;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.pubsub.Topic;
import akka.cluster.sharding.ShardRegion.CurrentShardRegionState;
import akka.cluster.sharding.typed.ClusterShardingQuery;
import akka.cluster.sharding.typed.GetShardRegionState;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityRef;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import akka.pattern.StatusReply;
import io.evenkeel.controller.internal.coordinator.Coordinator;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.controller.internal.coordinator.CoordinatorEnvironment;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.coordinator.Places;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.controller.internal.planning.PlannerActor;
import io.evenkeel.controller.internal.planning.Preview;
import io.evenkeel.controller.internal.session.SessionRehearsal;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;

/** Starts a node's actors, and reaches them wherever in the cluster they are. */
public final class ClusterActors {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final EntityTypeKey<CoordinatorCommand> COORDINATOR =
      EntityTypeKey.create(CoordinatorCommand.class, "coordinator");
  private static final EntityTypeKey<PlannerActor.Ask> PLANNER =
      EntityTypeKey.create(PlannerActor.Ask.class, "planner");

  private final ActorSystem<?> system;
  private final ClusterSharding sharding;
  private final ActorRef<Controller.Command> controller;
  private final ActorRef<Topic.Command<OperatorStatus>> statuses;

  public ClusterActors(ActorSystem<?> system) {
    this.system = system;
    this.sharding = ClusterSharding.get(system);
    this.statuses =
        system.systemActorOf(
            Topic.create(OperatorStatus.class, "statuses"), "statuses", Props.empty());
    this.controller =
        system.systemActorOf(
            Controller.create(TimeSource.SYSTEM, statuses), "controller", Props.empty());
    DispatcherSelector planning = DispatcherSelector.fromConfig("evenkeel.planner-dispatcher");
    system.systemActorOf(SessionRehearsal.create(), "rehearsal", Props.empty());
    system.dispatchers().lookup(planning).execute(PlannerActor::rehearse);
    sharding.init(Entity.of(PLANNER, entity -> PlannerActor.create()).withEntityProps(planning));
    sharding.init(
        Entity.of(
            COORDINATOR,
            entity ->
                Coordinator.create(
                    entity.getEntityId(),
                    new CoordinatorEnvironment(
                        TimeSource.SYSTEM,
                        ClusterSharding.get(system).entityRefFor(PLANNER, entity.getEntityId()),
                        status -> statuses.tell(Topic.publish(status))))));
  }

  public EntityRef<CoordinatorCommand> coordinator(String address) {
    return sharding.entityRefFor(COORDINATOR, address);
  }

  /** Tells the one listener, about once a second, of each connected operator in the cluster. */
  public void listen(Consumer<OperatorStatus> listener) {
    Behavior<OperatorStatus> passing =
        Behaviors.receiveMessage(
            status -> {
              listener.accept(status);
              return Behaviors.same();
            });
    statuses.tell(Topic.subscribe(system.systemActorOf(passing, "listener", Props.empty())));
  }

  /** The operators as of their last word, which is about a second old. */
  public CompletionStage<List<OperatorStatus>> operators() {
    return listed().thenApply(all -> all.stream().map(Controller.Listed::status).toList());
  }

  /** The same, and whether each is still connected. */
  public CompletionStage<List<Controller.Listed>> listed() {
    return overview().thenApply(Controller.Operators::operators);
  }

  public CompletionStage<Controller.Operators> overview() {
    return AskPattern.ask(controller, Controller.ListOperators::new, TIMEOUT, system.scheduler());
  }

  /** Tells all nodes that workers have sent frames for the coordinators at these addresses. */
  public void onWorkersHeard(List<String> addresses) {
    controller.tell(new Controller.HeardHere(addresses));
  }

  /** The intervals that this node has seen. */
  public CompletionStage<Controller.Samples> series(OperatorId id) {
    return AskPattern.ask(
        controller, replyTo -> new Controller.GetSeries(id, replyTo), TIMEOUT, system.scheduler());
  }

  /** One operator as it is now. */
  public CompletionStage<OperatorStatus> status(OperatorId id) {
    return ask(id, CoordinatorCommand.GetStatus::new);
  }

  /** How many coordinators run on this node. */
  public CompletionStage<Integer> coordinatorsHere() {
    return AskPattern.<ClusterShardingQuery, CurrentShardRegionState>ask(
            sharding.shardState(),
            replyTo -> new GetShardRegionState(COORDINATOR, replyTo),
            TIMEOUT,
            system.scheduler())
        .thenApply(
            region ->
                region.getShards().stream().mapToInt(shard -> shard.getEntityIds().size()).sum());
  }

  public CompletionStage<Done> rebalance(OperatorId id) {
    return ask(id, CoordinatorCommand.Rebalance::new);
  }

  public CompletionStage<Preview> previewRebalance(OperatorId id) {
    return ask(id, CoordinatorCommand.PreviewRebalance::new);
  }

  public CompletionStage<Done> scale(OperatorId id, int tasks) {
    return ask(id, replyTo -> new CoordinatorCommand.Scale(tasks, replyTo));
  }

  public CompletionStage<Preview> previewScale(OperatorId id, int tasks) {
    return ask(id, replyTo -> new CoordinatorCommand.PreviewScale(tasks, replyTo));
  }

  public CompletionStage<Done> cancel(OperatorId id) {
    return ask(id, CoordinatorCommand.Cancel::new);
  }

  public CompletionStage<Done> retune(OperatorId id, LiveSettings.Change change) {
    return ask(id, replyTo -> new CoordinatorCommand.Retune(change, replyTo));
  }

  /** The latest migrations, oldest first. */
  public CompletionStage<List<MigrationRecord>> history(OperatorId id) {
    return ask(id, CoordinatorCommand.GetHistory::new)
        .thenApply(CoordinatorCommand.Past::migrations);
  }

  public CompletionStage<Places.Page> table(OperatorId id, int offset, int limit) {
    return ask(id, replyTo -> new CoordinatorCommand.GetTable(offset, limit, replyTo));
  }

  public CompletionStage<Places.Place> locate(OperatorId id, Key key) {
    return ask(id, replyTo -> new CoordinatorCommand.Locate(key, replyTo));
  }

  public CompletionStage<Done> move(OperatorId id, List<TableEntry> places) {
    return ask(id, replyTo -> new CoordinatorCommand.Move(places, replyTo));
  }

  /** No tasks join the key. */
  public CompletionStage<Done> split(OperatorId id, Key key, List<Integer> tasks) {
    return ask(id, replyTo -> new CoordinatorCommand.SplitKey(key, tasks, List.of(), replyTo));
  }

  private <T> CompletionStage<T> ask(
      OperatorId id, Function<ActorRef<StatusReply<T>>, CoordinatorCommand> command) {
    return coordinator(id.address()).askWithStatus(command::apply, TIMEOUT);
  }
}
