package io.evenkeel.controller.internal.node;

import akka.actor.typed.ActorSystem;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import java.util.concurrent.CompletableFuture;
import java.util.stream.StreamSupport;

/** A node's place in the cluster. */
public final class Membership {
  private final Cluster cluster;
  private final CompletableFuture<Void> joined = new CompletableFuture<>();

  Membership(ActorSystem<?> system, boolean alone) {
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
        .filter(Membership::isUp)
        .count();
  }

  CompletableFuture<Void> joined() {
    return joined;
  }

  private static boolean isUp(Member member) {
    return member.status().equals(MemberStatus.up());
  }
}
