package io.evenkeel.controller.internal.node;

import akka.actor.Address;
import akka.actor.typed.ActorSystem;
import akka.cluster.Cluster;
import akka.cluster.ClusterEvent.CurrentClusterState;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import io.evenkeel.controller.internal.cluster.ClusterMembership;
import io.evenkeel.controller.internal.cluster.PeriodicTask;
import io.evenkeel.controller.internal.journal.MemberTable;
import io.evenkeel.controller.internal.journal.MemberTable.Row;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a node in the one cluster that its database names. Twice a second it compares the {@link
 * MemberTable} with Akka's members.
 *
 * <pre>
 * outside  --the table has a live member, or a seed serves--&gt;     joins it
 * outside  --neither, and the table takes it as the only member--&gt; founds a cluster
 * in one   --a peer is in the table, or nobody live is--&gt;          admitted
 * in one   --it was struck off, or only strangers are listed--&gt;    stops, to start afresh
 * </pre>
 *
 * <p>While the database is away nothing changes here, so a cluster outlasts that.
 */
final class ClusterAdmission implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterAdmission.class);
  private static final Duration PERIOD = Duration.ofMillis(500);

  private final NodeSettings settings;
  private final ClusterMembership membership;
  private final Cluster cluster;
  private final long uid;
  private final MemberTable table;
  private final PeriodicTask rounds = new PeriodicTask("evenkeel-admission");

  private List<Address> asked = List.of();
  private long renewedNanos;
  private long silenceCountsFromNanos;
  private boolean failing;
  private volatile @Nullable String obstacle;

  ClusterAdmission(ActorSystem<?> system, NodeSettings settings, ClusterMembership membership) {
    this.settings = settings;
    this.membership = membership;
    this.cluster = Cluster.get(system.classicSystem());
    this.uid = cluster.selfUniqueAddress().longUid();
    this.table = new MemberTable(settings.database(), uid);
  }

  void start() {
    renewedNanos = System.nanoTime();
    silenceCountsFromNanos = renewedNanos;
    rounds.start(Duration.ZERO, PERIOD, this::round);
  }

  /** Why the node is in no cluster, if that is known. */
  Optional<String> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  /** For when the node has stopped. Without its row, the next to start has nobody to wait for. */
  @Override
  public void close() {
    rounds.finishWith(
        () -> {
          try (table) {
            table.leave();
          } catch (SQLException e) {
            LOG.warn("This node's row stays until its lease ends: {}", e.toString());
          }
        });
  }

  private void round() {
    try {
      List<Row> rows = table.renew();
      noteRenewal();
      // After the rows, so that it has every member that was admitted before them.
      CurrentClusterState state = cluster.state();
      if (cluster.isTerminated()) {
        return;
      }
      Optional<Member> self = members(state).filter(member -> uidOf(member) == uid).findAny();
      if (self.isEmpty()) {
        seek(rows);
      } else if (self.get().status().equals(MemberStatus.up())) {
        serve(rows, state);
      }
      failing = false;
    } catch (SQLException e) {
      obstacle = "the journal's database does not answer";
      if (!failing) {
        LOG.warn(
            "Cannot check this node's membership in {}: {}", settings.database(), e.toString());
      }
      failing = true;
    }
  }

  /** What kept this node from the database may have kept the others too, so they get time. */
  private void noteRenewal() {
    long now = System.nanoTime();
    if (failing || now - renewedNanos > MemberTable.LEASE.toNanos() / 2) {
      silenceCountsFromNanos = now + MemberTable.LEASE.toNanos();
    }
    renewedNanos = now;
  }

  private boolean gone(Row row) {
    return row.silent() && renewedNanos - silenceCountsFromNanos >= 0;
  }

  private void seek(List<Row> rows) throws SQLException {
    List<Row> live = rows.stream().filter(row -> !gone(row)).toList();
    if (listed(rows)) {
      cluster.join(cluster.selfAddress());
      return;
    }
    List<NodeAddress> hosts =
        live.stream()
            .filter(Row::joinable)
            .flatMap(row -> NodeAddress.parse(row.node()).stream())
            .toList();
    List<Address> members = others(hosts);
    askToJoin(members.isEmpty() ? others(settings.seeds()) : members);
    if (!live.isEmpty() && live.stream().allMatch(Row::silent)) {
      // They have a moment more, which is no reason to give up.
      obstacle = null;
      return;
    }
    obstacle = objection(live).orElse(null);
    if (obstacle == null && found()) {
      LOG.info("No cluster uses {}, so this node founds one", settings.database());
      cluster.join(cluster.selfAddress());
    }
  }

  private Optional<String> objection(List<Row> live) {
    if (!live.isEmpty()) {
      String users = live.stream().map(Row::node).distinct().collect(Collectors.joining(", "));
      return Optional.of(
          "the journal at "
              + settings.database()
              + " is in use by "
              + users
              + (!settings.seeds().isEmpty() && live.stream().allMatch(Row::joinable)
                  ? ""
                  : "; nodes that share one all need --seed-nodes"));
    } else if (!settings.seeds().isEmpty()
        && others(settings.seeds()).size() == settings.seeds().size()) {
      return Optional.of("no cluster runs, and only one of " + settings.seeds() + " may found one");
    }
    return SeedSurvey.objection(settings);
  }

  /** Akka repeats the request, and never founds a cluster for a list that lacks the node itself. */
  private void askToJoin(List<Address> nodes) {
    if (!settings.seeds().isEmpty() && !nodes.isEmpty() && !nodes.equals(asked)) {
      asked = nodes;
      cluster.joinSeedNodes(nodes);
    }
  }

  private void serve(List<Row> rows, CurrentClusterState state) throws SQLException {
    Set<Member> unreachable = state.getUnreachable();
    if (!listed(rows)) {
      // The next round goes on, with the rows as they are then.
      admitOrStop(members(state).filter(member -> !unreachable.contains(member)));
      return;
    }
    admit();
    // Silent to its peers and to the database, it need not wait for a vote, or have a majority.
    for (Member member : unreachable) {
      if (!member.status().equals(MemberStatus.down())
          && rows.stream().anyMatch(row -> row.uid() == uidOf(member) && gone(row))) {
        LOG.warn(
            "Neither the cluster nor the database hears {}, so it is put out", member.address());
        cluster.down(member.address());
      }
    }
    long[] removed =
        rows.stream()
            .mapToLong(Row::uid)
            .filter(other -> members(state).noneMatch(member -> uidOf(member) == other))
            .toArray();
    if (removed.length > 0) {
      table.strike(removed);
    }
  }

  private void admitOrStop(Stream<Member> peers) throws SQLException {
    if (enter(peers.mapToLong(ClusterAdmission::uidOf).toArray())) {
      admit();
    } else {
      LOG.warn(
          "The members in {} do not count this node among them, so it stops", settings.database());
      membership.admit(false);
      cluster.down(cluster.selfAddress());
    }
  }

  private void admit() {
    obstacle = null;
    membership.admit(true);
  }

  /** A founder may have been struck off before its cluster began. */
  private boolean found() throws SQLException {
    table.leave();
    return enter(new long[0]);
  }

  private boolean enter(long[] peers) throws SQLException {
    return table.enter(settings.address().toString(), !settings.seeds().isEmpty(), peers);
  }

  private boolean listed(List<Row> rows) {
    return rows.stream().anyMatch(row -> row.uid() == uid);
  }

  private List<Address> others(List<NodeAddress> nodes) {
    return nodes.stream()
        .map(NodeAddress::akka)
        .filter(node -> !node.equals(cluster.selfAddress()))
        .toList();
  }

  private static Stream<Member> members(CurrentClusterState state) {
    return StreamSupport.stream(state.getMembers().spliterator(), false);
  }

  private static long uidOf(Member member) {
    return member.uniqueAddress().longUid();
  }
}
