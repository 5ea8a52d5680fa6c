@rem cmd.exe has no exec, which "npm start" needs elsewhere so that signals reach Gatehouse. It finds this instead.
@%*
