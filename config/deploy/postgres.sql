-- Run once, by psql 15 or later, as the superuser. The stations' own role has no such powers.
\getenv password DATABASE_PASSWORD
CREATE ROLE gauge LOGIN PASSWORD :'password';
CREATE DATABASE plant OWNER gauge;
