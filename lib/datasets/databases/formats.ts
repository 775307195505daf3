/** The names that a source's `format` may have, by the type of its connection. */
export const DATABASE_FORMATS = {
  postgres: ["POSTGRES", "POSTGIS", "POSTGRESQL"],
  oracle: ["ORACLE", "ORACLE_NONSPATIAL", "ORACLE_SPATIAL"],
  sqlserver: ["SQLSERVER", "MSSQL", "MSSQL_ADO", "MSSQL_SPATIAL", "MSSQL_JDBC_NONSPATIAL", "MSSQL_JDBC_SPATIAL"],
  zosmf: ["DB2", "DB2_ZOS"],
  ibmi: ["DB2", "DB2_I"],
};

export type DatabaseType = keyof typeof DATABASE_FORMATS;

export const SERVER_FORMAT_NAMES = [...new Set(Object.values(DATABASE_FORMATS).flat())];

export function databaseTypeOf(format: string | undefined): DatabaseType | undefined {
  const types = Object.keys(DATABASE_FORMATS) as DatabaseType[];
  return types.find((type) => DATABASE_FORMATS[type].includes(format?.toUpperCase() ?? ""));
}
