<?xml version="1.0" encoding="UTF-8"?>
<!-- Only names the jars that the Neo4j peer runs on. Java compiles its one source file at launch. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>kithdb.bench</groupId>
  <artifactId>neo4j-peer</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>5.26.12</version>
    </dependency>
  </dependencies>
</project>
