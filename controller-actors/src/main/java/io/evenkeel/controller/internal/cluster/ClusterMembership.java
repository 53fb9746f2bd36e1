package io.evenkeel.controller.internal.cluster;

import akka.actor.typed.ActorSystem;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.StreamSupport;

/** A node's place in the cluster. */
public final class ClusterMembership {
  /** A member's role that starts with this holds the address by which users know it. */
  public static final String ADDRESS_ROLE = "at-";

  private final Cluster cluster;
  private final CompletableFuture<Void> joined = new CompletableFuture<>();

  /** A member, and whether it is this node. */
  public record Node(String address, String status, boolean self) {}

  public ClusterMembership(ActorSystem<?> system, boolean alone) {
    cluster = Cluster.get(system);
    akka.cluster.Cluster.get(system.classicSystem())
        .registerOnMemberUp((Runnable) () -> joined.complete(null));
    if (alone) {
      cluster.manager().tell(Join.create(cluster.selfMember().address()));
    }
  }

  public boolean up() {
    return joined.isDone() && isUp(cluster.selfMember());
  }

  /** How many members are up. */
  public long size() {
    return StreamSupport.stream(cluster.state().getMembers().spliterator(), false)
        .filter(ClusterMembership::isUp)
        .count();
  }

  /** The members. A cluster of one has no name of its own, and gets the given one. */
  public List<Node> nodes(String alone) {
    Set<Member> unreachable = cluster.state().getUnreachable();
    return StreamSupport.stream(cluster.state().getMembers().spliterator(), false)
        .map(
            member ->
                new Node(
                    member.getRoles().stream()
                        .filter(role -> role.startsWith(ADDRESS_ROLE))
                        .map(role -> role.substring(ADDRESS_ROLE.length()))
                        .findFirst()
                        .orElse(alone),
                    unreachable.contains(member)
                        ? "unreachable"
                        : member.status().toString().toLowerCase(Locale.ROOT),
                    member.equals(cluster.selfMember())))
        .toList();
  }

  public CompletableFuture<Void> joined() {
    return joined;
  }

  private static boolean isUp(Member member) {
    return member.status().equals(MemberStatus.up());
  }
}
