import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.neo4j.configuration.connectors.ConnectorPortRegister;
import org.neo4j.configuration.connectors.ConnectorType;
import org.neo4j.dbms.api.DatabaseManagementServiceBuilder;
import org.neo4j.kernel.internal.GraphDatabaseAPI;

/**
 * Serves the imported database of a Neo4j home directory over Bolt, until standard input closes. The arguments are that
 * directory, and then the statements that create its indexes.
 */
public class Neo4jPeer {
  public static void main(String[] arguments) throws Exception {
    var home = Path.of(arguments[0]);
    var service =
        new DatabaseManagementServiceBuilder(home).loadPropertiesFromFile(home.resolve("conf/neo4j.conf")).build();
    var database = (GraphDatabaseAPI) service.database("neo4j");
    for (int i = 1; i < arguments.length; i++) database.executeTransactionally(arguments[i]);
    try (var transaction = database.beginTx()) {
      transaction.schema().awaitIndexesOnline(5, TimeUnit.MINUTES);
    }
    database.executeTransactionally("CALL db.prepareForReplanning()");
    var ports = database.getDependencyResolver().resolveDependency(ConnectorPortRegister.class);
    System.out.println("bolt://127.0.0.1:" + ports.getLocalAddress(ConnectorType.BOLT).getPort());
    System.in.transferTo(OutputStream.nullOutputStream());
    // The database is thrown away, so a checkpoint would be wasted.
    Runtime.getRuntime().halt(0);
  }
}
