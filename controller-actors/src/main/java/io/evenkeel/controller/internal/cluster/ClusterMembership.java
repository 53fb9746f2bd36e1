package io.evenkeel.controller.internal.cluster;

import akka.actor.Address;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.ClusterEvent.CurrentClusterState;
import akka.cluster.ClusterEvent.MemberRemoved;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Subscribe;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A node's place in the cluster. */
public final class ClusterMembership {
  /** A member's role that starts with this holds the address by which users know it. */
  public static final String ADDRESS_ROLE = "at-";

  /** The status of a node that should be a member, and is not. */
  public static final String MISSING = "missing";

  /** Nothing says that a node which is no seed will come back. */
  private static final Duration MISSED_FOR = Duration.ofHours(1);

  private final Cluster cluster;
  private final Map<Address, String> seeds;
  private final Map<Address, Loss> losses = new ConcurrentHashMap<>();
  private final CompletableFuture<Void> memberUp = new CompletableFuture<>();
  private final CompletableFuture<Void> firstAdmitted = new CompletableFuture<>();
  private final CompletableFuture<Void> joined = CompletableFuture.allOf(memberUp, firstAdmitted);
  private volatile boolean admitted;

  /** A node, and whether it is this one. */
  public record Node(String address, String status, boolean self) {}

  private record Loss(String name, long atNanos) {}

  /** Each seed comes with the name by which users know it. */
  public ClusterMembership(ActorSystem<?> system, Map<Address, String> seeds) {
    this.cluster = Cluster.get(system);
    this.seeds = seeds;
    akka.cluster.Cluster.get(system.classicSystem())
        .registerOnMemberUp((Runnable) () -> memberUp.complete(null));
    ActorRef<MemberRemoved> removals =
        system.systemActorOf(
            Behaviors.<MemberRemoved>receiveMessage(
                removed -> {
                  onRemoved(removed);
                  return Behaviors.same();
                }),
            "removals",
            Props.empty());
    cluster.subscriptions().tell(Subscribe.create(removals, MemberRemoved.class));
  }

  /** Says whether the node's cluster is the one that may use the journal. */
  public void admit(boolean may) {
    admitted = may;
    if (may) {
      firstAdmitted.complete(null);
    }
  }

  public boolean up() {
    return admitted && joined.isDone() && isUp(cluster.selfMember());
  }

  /** Whether this is the one member that does what should be done only once. */
  public boolean leads() {
    return up() && cluster.selfMember().address().equals(cluster.state().getLeader());
  }

  /** How many members are up, and can be reached. */
  public long size() {
    CurrentClusterState state = cluster.state();
    Set<Member> unreachable = state.getUnreachable();
    return members(state).filter(member -> isUp(member) && !unreachable.contains(member)).count();
  }

  /** How many nodes there should be. */
  public long expected() {
    return nodes("").size();
  }

  /**
   * The members, and then the {@link #MISSING}: seeds, and others that were lately put out. A
   * cluster of one has no name of its own, and gets the given one.
   */
  public List<Node> nodes(String alone) {
    CurrentClusterState state = cluster.state();
    Set<Member> unreachable = state.getUnreachable();
    losses.values().removeIf(loss -> System.nanoTime() - loss.atNanos() > MISSED_FOR.toNanos());
    Map<Address, String> missing = new HashMap<>(seeds);
    losses.forEach((address, loss) -> missing.putIfAbsent(address, loss.name()));
    members(state).forEach(member -> missing.remove(member.address()));
    Address self = cluster.selfMember().address();
    return Stream.concat(
            members(state)
                .map(
                    member ->
                        new Node(
                            nameOf(member).orElse(alone),
                            unreachable.contains(member)
                                ? "unreachable"
                                : member.status().toString().toLowerCase(Locale.ROOT),
                            member.equals(cluster.selfMember()))),
            missing.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(node -> new Node(node.getValue(), MISSING, node.getKey().equals(self))))
        .toList();
  }

  public CompletableFuture<Void> joined() {
    return joined;
  }

  private void onRemoved(MemberRemoved removed) {
    Address address = removed.member().address();
    if (removed.previousStatus().equals(MemberStatus.exiting())) {
      losses.remove(address);
    } else {
      nameOf(removed.member())
          .ifPresent(name -> losses.put(address, new Loss(name, System.nanoTime())));
    }
  }

  private static Optional<String> nameOf(Member member) {
    return member.getRoles().stream()
        .filter(role -> role.startsWith(ADDRESS_ROLE))
        .map(role -> role.substring(ADDRESS_ROLE.length()))
        .findFirst();
  }

  private static Stream<Member> members(CurrentClusterState state) {
    return StreamSupport.stream(state.getMembers().spliterator(), false);
  }

  private static boolean isUp(Member member) {
    return member.status().equals(MemberStatus.up());
  }
}
